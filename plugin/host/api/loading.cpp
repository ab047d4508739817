#include <cstdio>
#include <utility>

#include "plugin/host/api/boundary.h"
#include "plugin/host/hooks.h"
#include "plugin/languages/languages.h"
#include "plugin/redland/layouts.h"
#include "plugin/storage/open_store.h"

namespace rasqal_ext::host {
namespace {

using redland::fields;

/// Being preloaded or linked is enough for the worlds that are opened afterwards.
[[gnu::constructor]] void on_load() noexcept {
  try {
    if (is_disabled()) return;
    const std::string mismatch = version_mismatch();
    if (mismatch.empty()) {
      install_hooks();
    } else {
      std::fprintf(stderr, "%s\n", mismatch.c_str());
    }
  } catch (const std::exception& error) {
    std::fprintf(stderr, "rasqal-ext is not loaded: %s\n", error.what());
  }
}

/// librdf reads Rasqal's list of languages once, as it opens. This is for a plugin that comes later.
void add_missing_languages(librdf_world* world) {
  for (const languages::Language& language : languages::all_languages()) {
    if (redland::librdf_get_query_factory(world, language.name, nullptr) != nullptr) continue;
    librdf_query_register_factory(world, language.name, nullptr, [](librdf_query_factory* factory) {
      redland::LibrdfLanguage& added = fields(factory);
      added.methods = added.next->methods;
      // The newest is librdf's default, which must stay the same language.
      std::swap(added.name, added.next->name);
      std::swap(added.uri, added.next->uri);
    });
  }
}

}  // namespace
}  // namespace rasqal_ext::host

using namespace rasqal_ext;

const char* rasqal_ext_version() { return RASQAL_EXT_VERSION; }

int rasqal_ext_load_rasqal(rasqal_world* world) {
  if (world == nullptr) return 1;
  return host::logged(world, nullptr, 1, [&] {
    if (host::is_disabled() || !host::version_mismatch().empty() || rasqal_world_open(world) != 0) return 1;
    host::install_hooks();
    host::attach(world);
    return 0;
  });
}

int rasqal_ext_load(librdf_world* world) {
  if (world == nullptr) return 1;
  try {
    if (host::is_disabled()) return 1;
    if (const std::string mismatch = host::version_mismatch(); !mismatch.empty()) {
      librdf_log(world, 0, LIBRDF_LOG_WARN, LIBRDF_FROM_QUERY, nullptr, "%s", mismatch.c_str());
      return 1;
    }
    host::install_hooks();
  } catch (const std::exception&) {
    return 1;
  }
  librdf_world_open(world);
  storage::register_own_storages(world);
  // A module is loaded before librdf has opened Rasqal, and the hooks do the rest.
  if (redland::librdf_get_query_factory(world, "sparql", nullptr) == nullptr) return 0;
  host::forward_log(librdf_world_get_rasqal(world), world);
  if (rasqal_ext_load_rasqal(librdf_world_get_rasqal(world)) != 0) return 1;
  host::add_missing_languages(world);
  return 0;
}
