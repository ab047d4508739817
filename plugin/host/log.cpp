#include "plugin/host/log.h"

#include <new>

#include "plugin/host/roqet/choices.h"
#include "plugin/host/roqet/messages.h"
#include "plugin/host/settings.h"
#include "plugin/redland/layouts.h"
#include "plugin/redland/terms.h"

namespace rasqal_ext::host {
namespace {

/// Rasqal's level for what is probably a mistake. Only `-W` below this hides it.
constexpr int likely_mistake = 10;

/// Many handlers show only the text, so the place is in it. roqet prints the locator's as well.
std::string with_place(const std::string& message, Place place, const std::string& source) {
  std::string prefix = host_is_roqet() ? "" : source;
  if (place.line > 0) prefix += (prefix.empty() ? "line " : ", line ") + std::to_string(place.line);
  if (place.line > 0 && place.column > 0) prefix += ", column " + std::to_string(place.column);
  return prefix.empty() ? message : prefix + ": " + message;
}

raptor_locator locator_of(raptor_uri* uri, Place place) {
  if (host_is_roqet()) place = {};
  return {uri, nullptr, place.line > 0 ? place.line : -1, place.column > 0 ? place.column : -1, -1};
}

void log_failure(rasqal_world* world, const Failure& failure, raptor_uri* query_uri) {
  const redland::Uri source =
      failure.source().empty() ? nullptr : redland::new_uri(rasqal_world_get_raptor(world), failure.source());
  raptor_locator locator = locator_of(source ? source.get() : query_uri, failure.place());
  const std::string text = with_place(failure.what(), failure.place(), failure.source());
  redland::rasqal_log_error_simple(world, RAPTOR_LOG_LEVEL_ERROR, locator.uri != nullptr ? &locator : nullptr,
                                   "%s", text.c_str());
}

}  // namespace

void log_error(rasqal_world* world, const std::exception_ptr& error, raptor_uri* query_uri) noexcept {
  raptor_locator locator = locator_of(query_uri, {});
  const auto say = [&](const char* text) {
    redland::rasqal_log_error_simple(world, RAPTOR_LOG_LEVEL_ERROR, query_uri != nullptr ? &locator : nullptr,
                                     "%s", text);
  };
  try {
    try {
      std::rethrow_exception(error);
    } catch (const Failure& failure) {
      log_failure(world, failure, query_uri);
    }
  } catch (const std::bad_alloc&) {
    say("out of memory");
  } catch (const std::exception& other) {
    say(other.what());
  } catch (...) {
    say("an application's callback threw an exception");
  }
}

void forward_log(rasqal_world* from, librdf_world* to) {
  redland::World& world = redland::fields(from);
  if (world.log_handler != nullptr) return;
  world.log_data = to;
  world.log_handler = [](void* target, raptor_log_message* message) {
    const librdf_log_level level =
        message->level >= RAPTOR_LOG_LEVEL_ERROR ? LIBRDF_LOG_ERROR : LIBRDF_LOG_WARN;
    librdf_log_simple(static_cast<librdf_world*>(target), 0, level, LIBRDF_FROM_QUERY, message->locator,
                      message->text);
  };
}

void log_warning(rasqal_world* world, const std::string& message, Place place, raptor_uri* query_uri) {
  // roqet would count it, and the status of a validation is 0 whenever there is a report.
  if (roqet::choices().validates()) return roqet::report_warning(message);
  raptor_locator locator = locator_of(query_uri, place);
  redland::rasqal_log_warning_simple(world, likely_mistake, query_uri != nullptr ? &locator : nullptr, "%s",
                                     with_place(message, place, {}).c_str());
}

}  // namespace rasqal_ext::host
