#include "plugin/host/hooks.h"

#include <algorithm>
#include <iterator>
#include <vector>

#include "plugin/host/graph_results.h"
#include "plugin/host/parser_calls.h"
#include "plugin/host/query.h"
#include "plugin/host/redirection.h"
#include "plugin/host/repairs.h"
#include "plugin/host/result_formats.h"
#include "plugin/host/results.h"
#include "plugin/host/tree_calls.h"
#include "plugin/redland/layouts.h"
#include "plugin/storage/open_store.h"

namespace rasqal_ext::host {
namespace {

constexpr unsigned known_rasqal = 933;
constexpr unsigned known_redland = 10017;

int open_world(rasqal_world* world) {
  if (const int status = rasqal_world_open(world); status != 0) return status;
  return logged(world, nullptr, 1, [&] {
    attach(world);
    return 0;
  });
}

/// Rasqal opens a world at its first use, by a call inside itself.
rasqal_query* new_query(rasqal_world* world, const char* language, const unsigned char* language_uri) {
  return world != nullptr && open_world(world) == 0 ? rasqal_new_query(world, language, language_uri)
                                                    : nullptr;
}

/// librdf makes this call for each of its worlds, whereas it calls a module for the first only.
int set_triples_source(rasqal_world* world, rasqal_triples_source_factory_register_fn describe, void* data) {
  if (world == nullptr || open_world(world) != 0) return 1;
  if (owner_of(reinterpret_cast<void*>(describe)) == Owner::Librdf) {
    storage::register_own_storages(static_cast<librdf_world*>(data));
    forward_log(world, static_cast<librdf_world*>(data));
    // librdf has just loaded its storage modules.
    logged(world, nullptr, false, [] { return install_hooks(), true; });
  }
  return rasqal_set_triples_source_factory(world, describe, data);
}

std::vector<Redirection> redirections() {
  std::vector<Redirection> all{
      redirection("rasqal_world_open", open_world),
      redirection("rasqal_new_query", new_query),
      redirection("rasqal_set_triples_source_factory", set_triples_source),
      redirection("rasqal_query_execute", execute<Caller::ReadsOnce>, "librdf.so"),
      redirection("rasqal_query_execute",
                  host_is_roqet() ? execute<Caller::ReadsOnce> : execute<Caller::MayRewind>),
      redirection("rasqal_query_results_get_binding_name", column_name),
      redirection("rasqal_query_results_get_query", query_of),
      redirection("rasqal_query_results_get_triple", current_statement),
      redirection("librdf_query_results_as_stream", as_stream),
  };
  std::ranges::copy(tree_calls(), std::back_inserter(all));
  std::ranges::copy(parser_calls(), std::back_inserter(all));
  std::ranges::copy(repairs(), std::inserter(all, all.begin()));
  return all;
}

}  // namespace

std::string version_mismatch() {
  if (rasqal_version_decimal == known_rasqal && librdf_version_decimal == known_redland) return {};
  return std::string(
             "rasqal-ext is not loaded: it relies on the layouts of Rasqal 0.9.33 and Redland 1.0.17, and "
             "this is Rasqal ") +
         rasqal_version_string + " with Redland " + librdf_version_string;
}

void install_hooks() {
  // Never destroyed: a host may prepare a query while the process exits.
  static const auto* const all = new std::vector(redirections());
  redirect_calls(*all);
}

void attach(rasqal_world* world) {
  if (World::of(world)) return;
  register_languages(*World::create(world));
  register_result_formats(world);
}

}  // namespace rasqal_ext::host
