#include "plugin/redland/private_world.h"

#include <libxml/globals.h>
#include <libxml/xmlerror.h>

#include <algorithm>
#include <utility>

namespace rasqal_ext::redland {

PrivateWorld::XmlErrors::XmlErrors(PrivateWorld& private_world, Heeded heeded)
    : private_world_(private_world),
      heeded_(heeded),
      hosts_data_(xmlStructuredErrorContext),
      hosts_handler_(reinterpret_cast<void (*)()>(xmlStructuredError)) {
  xmlSetStructuredErrorFunc(this, [](void* state, auto* error) {
    const auto& self = *static_cast<XmlErrors*>(state);
    const bool loses_text = error->level == XML_ERR_FATAL || error->code == XML_ERR_NO_MEMORY;
    if (error->level < XML_ERR_ERROR || (self.heeded_ == Heeded::Fatal && !loses_text)) return;
    self.private_world_.shield([&] {
      const std::string cause = error->message != nullptr ? error->message : "unknown error";
      throw Failure("XML error: " + cause.substr(0, cause.find('\n')), {error->line, error->int2});
    });
  });
}

PrivateWorld::XmlErrors::~XmlErrors() {
  xmlSetStructuredErrorFunc(hosts_data_, reinterpret_cast<xmlStructuredErrorFunc>(hosts_handler_));
}

PrivateWorld::PrivateWorld() : raptor_(made(raptor_new_world())), rasqal_(made(rasqal_new_world())) {
  // The host's world has set up curl and libxml2's handlers, and interning only slows loading down.
  raptor_world_set_flag(raptor(), RAPTOR_WORLD_FLAG_WWW_SKIP_INIT_FINISH, 1);
  raptor_world_set_flag(raptor(), RAPTOR_WORLD_FLAG_LIBXML_GENERIC_ERROR_SAVE, 0);
  raptor_world_set_flag(raptor(), RAPTOR_WORLD_FLAG_LIBXML_STRUCTURED_ERROR_SAVE, 0);
  raptor_world_set_flag(raptor(), RAPTOR_WORLD_FLAG_URI_INTERNING, 0);
  rasqal_world_set_raptor(rasqal(), raptor());
  if (raptor_world_open(raptor()) != 0 || rasqal_world_open(rasqal()) != 0) throw std::bad_alloc();
  const raptor_log_handler handler = [](void* self, raptor_log_message* message) {
    auto& private_world = *static_cast<PrivateWorld*>(self);
    private_world.shield([&] { private_world.log(*message); });
  };
  rasqal_world_set_log_handler(rasqal(), this, handler);
  raptor_world_set_log_handler(raptor(), this, handler);
  query_.reset(made(rasqal_new_query(rasqal(), "sparql11", nullptr)));
}

void PrivateWorld::log(const raptor_log_message& message) {
  if (message.level < RAPTOR_LOG_LEVEL_ERROR) return;
  const raptor_locator* locator = message.locator;
  const Place place =
      locator != nullptr ? Place{std::max(locator->line, 0), std::max(locator->column, 0)} : Place{};
  throw Failure(message.text, place);
}

void PrivateWorld::raise() {
  if (pending_) std::rethrow_exception(std::exchange(pending_, nullptr));
}

}  // namespace rasqal_ext::redland
