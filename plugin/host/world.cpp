#include "plugin/host/world.h"

#include <unistd.h>

#include <cstdio>
#include <map>
#include <mutex>

#include "plugin/languages/sparql/sparql.h"

namespace rasqal_ext::host {
namespace {

struct Worlds {
  std::mutex lock;
  std::map<rasqal_world*, std::shared_ptr<World>> attached;
};

/// Never destroyed: a host may use or free a world while the process exits.
Worlds& worlds() {
  static auto* const all = new Worlds;
  return *all;
}

}  // namespace

std::string library_iri(const std::string& name) {
  return documents::is_file_iri(name) ? name : documents::file_iri(name);
}

std::shared_ptr<World> World::of(rasqal_world* world) {
  const std::lock_guard guard(worlds().lock);
  const auto found = worlds().attached.find(world);
  return found != worlds().attached.end() ? found->second : nullptr;
}

std::shared_ptr<World> World::create(rasqal_world* world) {
  auto made = std::make_shared<World>(world);
  const std::lock_guard guard(worlds().lock);
  worlds().attached.emplace(world, made);
  return made;
}

void World::detach(rasqal_world* world) noexcept {
  const std::shared_ptr<World> outlives_the_lock = of(world);
  const std::lock_guard guard(worlds().lock);
  worlds().attached.erase(world);
}

connection::Connection& World::connection() {
  if (!connection_) {
    connection_ = std::make_unique<connection::Connection>(
        engine::PlanOptions{settings.explain, settings.explain && settings.time, settings.tuning});
  }
  return *connection_;
}

connection::RequestOptions World::request_options(bool no_network) {
  const Rights rights = settings.rights(no_network);
  documents::LoadSettings loading{settings.lenient, settings.contexts, std::bind_front(&World::notify, this),
                                  host_is_roqet()};
  return {.rights = rights,
          .limits = settings.limits,
          .warn = [this](const std::string& message, Place place) { warnings_.emplace_back(message, place); },
          .trace_errors = settings.trace_errors,
          .loader = std::make_shared<documents::RdfLoader>(connection().private_world(), std::move(loading),
                                                           rights)};
}

void World::notify(const std::string& message) {
  if (!host_is_roqet()) return warnings_.push_back({message, {}});
  // A terminal may be showing the progress of a load.
  std::fprintf(stderr, "%sroqet-ext: %s\n", isatty(STDERR_FILENO) != 0 ? "\r\033[K" : "", message.c_str());
}

void World::get_ready() {
  if (!settings.mistake.empty()) throw Failure(settings.mistake);
  for (; !settings.libraries.empty(); settings.libraries.erase(settings.libraries.begin())) {
    load_library(settings.libraries.front());
  }
}

void World::load_library(const std::string& name) {
  const std::string iri = library_iri(name);
  load_library_text(documents::read_text(iri), iri);
}

void World::load_library_text(std::string_view text, const std::string& iri) {
  // The host chose it, so the sandbox does not apply.
  languages::sparql::load_library(connection().compile_context({.warn = request_options().warn}), text, iri);
}

void World::run(std::function<void()> body, raptor_uri* query_uri) {
  Budget budget(settings.limits);
  try {
    connection().new_coroutine(budget, std::move(body))->resume();
  } catch (...) {
    warnings_.clear();
    throw;
  }
  log_warnings(query_uri);
}

void World::log_warnings(raptor_uri* query_uri) {
  for (const auto& [message, place] : std::exchange(warnings_, {}))
    log_warning(rasqal_, message, place, query_uri);
}

}  // namespace rasqal_ext::host
