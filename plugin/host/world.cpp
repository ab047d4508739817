#include "plugin/host/world.h"

#include <map>
#include <mutex>

#include "plugin/host/query.h"
#include "plugin/host/result_formats.h"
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

World::Machinery::Machinery(const Settings& settings)
    : engine{private_world, settings.explain}, queries(languages::sparql::new_query_compiler(engine)) {
  languages::add_language_functions(engine, library);
}

World::~World() { dispose(machinery_); }

std::shared_ptr<World> World::of(rasqal_world* world) {
  const std::lock_guard guard(worlds().lock);
  const auto found = worlds().attached.find(world);
  return found != worlds().attached.end() ? found->second : nullptr;
}

std::shared_ptr<World> World::attach(rasqal_world* world) {
  if (std::shared_ptr<World> known = of(world)) return known;
  auto made = std::make_shared<World>(world);
  {
    const std::lock_guard guard(worlds().lock);
    worlds().attached.emplace(world, made);
  }
  register_languages(*made);
  register_result_formats(world);
  return made;
}

void World::detach(rasqal_world* world) noexcept {
  const std::shared_ptr<World> outlives_the_lock = of(world);
  const std::lock_guard guard(worlds().lock);
  worlds().attached.erase(world);
}

World::Machinery& World::machinery() {
  if (!machinery_) machinery_ = std::make_unique<Machinery>(settings);
  return *machinery_;
}

documents::Reach World::reach(bool no_network) const {
  if (settings.sandbox) return {"the sandbox allows no local files", "the sandbox allows no network access"};
  return {"", no_network ? "the feature noNet allows no network access" : ""};
}

languages::CompileContext World::compile_context(documents::Reach reach) {
  Machinery& parts = machinery();
  return {parts.engine, parts.library, *parts.queries,
          [&parts, reach = std::move(reach)](std::string_view iri) {
            reach.require(iri);
            return documents::read_text(parts.private_world, iri);
          },
          [this](const std::string& message, Place place) { warn(message, place); }};
}

void World::get_ready() {
  if (!settings.mistake.empty()) throw Failure(settings.mistake);
  for (; !settings.libraries.empty(); settings.libraries.erase(settings.libraries.begin())) {
    load_library(settings.libraries.front());
  }
}

void World::load_library(const std::string& name) {
  const std::string iri = documents::is_file_iri(name) ? name : documents::file_iri(name);
  const languages::CompileContext tools = compile_context({});
  languages::sparql::load_library(tools, tools.read_text(iri), iri);
}

std::unique_ptr<Coroutine> World::new_coroutine(Budget& budget, std::function<void()> body) {
  return std::make_unique<Coroutine>(spare_stack_, CurrentQuery{&budget, &datatypes}, std::move(body));
}

void World::run(std::function<void()> body, raptor_uri* query_uri) {
  Budget budget(settings.limits);
  try {
    new_coroutine(budget, std::move(body))->resume();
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
