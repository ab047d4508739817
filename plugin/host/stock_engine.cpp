#include "plugin/host/stock_engine.h"

#include <algorithm>
#include <string>
#include <utility>

#include "plugin/redland/layouts.h"

namespace rasqal_ext::host {
namespace {

using redland::fields;
using redland::items;

bool is_beyond_http(std::string_view endpoint) {
  return !endpoint.starts_with("http://") && !endpoint.starts_with("https://");
}

const char* beyond_stock(rasqal_query* query, QueryState& state, DataOrigin origin) {
  if (origin == DataOrigin::Store) return "RASQAL_EXT_STORE";
  if (!state.bindings.empty()) return "rasqal_ext_query_bind";
  // Before the rest, for which Rasqal's parser runs.
  if (const char* setting = state.world->settings.beyond_stock()) return setting;
  if (fields(query).features[RASQAL_FEATURE_NO_NET] != 0 &&
      state.tree.has_service([](std::string_view) { return true; }))
    return "noNet in SERVICE";
  // It would read a file, which `sparql` may not.
  return state.tree.has_service(is_beyond_http) ? "the rule that SERVICE uses HTTP" : nullptr;
}

/// The application can reach these two lists without taking the tree.
bool has_edited_lists(rasqal_query* query, const QueryState& state) {
  const auto graphs = items<rasqal_data_graph>(fields(query).data_graphs);
  const auto is_gone = [&](const redland::DataGraph& graph) {
    return std::ranges::count(graphs, graph.get()) == 0;
  };
  const auto has_name = [](const rasqal_variable* variable, const std::string& name) {
    return variable != nullptr && redland::chars(variable->name) == name;
  };
  const languages::Signature& signature = state.request->signature();
  const auto columns = items<rasqal_variable>(rasqal_query_get_bound_variable_sequence(query));
  return std::ranges::any_of(state.from_graphs, is_gone) ||
         (!signature.columns.empty() && !std::ranges::equal(columns, signature.columns, has_name));
}

void require_fit_for_stock(rasqal_query* query, QueryState& state, DataOrigin origin) {
  const Failure& refusal = *state.refusal;
  if (beyond_stock(query, state, origin) != nullptr ||
      rasqal_query_get_result_type(query) == RASQAL_QUERY_RESULTS_UNKNOWN)
    throw Failure(refusal);
  if (std::exchange(state.belongs_to_stock, true)) return;
  log_warning(fields(query).world,
              std::string("stock Rasqal runs this query, which rasqal-ext refuses: ") + refusal.what(),
              refusal.place(), fields(query).base_uri);
}

}  // namespace

bool runs_on_stock(rasqal_query* query, DataOrigin origin) {
  QueryState& state = *state_of(query);
  if (state.refusal) return require_fit_for_stock(query, state, origin), true;
  if (!state.belongs_to_stock && !state.tree.was_edited() && !has_edited_lists(query, state)) {
    // Such a source may know the tree's own patterns, and look for them in what it is asked.
    return state.belongs_to_stock = state.tree.was_handed_out() && origin == DataOrigin::TriplesSource &&
                                    beyond_stock(query, state, origin) == nullptr;
  }
  const std::string edited = "the application has edited the query, so only stock Rasqal could run it; but ";
  if (const char* demand = beyond_stock(query, state, origin))
    throw Failure(edited + "that cannot honour " + demand);
  if (rasqal_query_get_result_type(query) == RASQAL_QUERY_RESULTS_UNKNOWN)
    throw Failure(edited + "that runs no updates");
  if (!state.tree.make()) throw Failure(edited + "that cannot read its text");
  return state.belongs_to_stock = true;
}

}  // namespace rasqal_ext::host
