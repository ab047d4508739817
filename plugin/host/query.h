#pragma once

#include <atomic>
#include <memory>
#include <vector>

#include "plugin/host/world.h"
#include "plugin/languages/languages.h"

/// The plugin's languages, as Rasqal sees them.
namespace rasqal_ext::host {

/// What the plugin keeps for one rasqal_query.
struct QueryState {
  std::shared_ptr<World> world;
  const languages::Language* language = nullptr;
  /// Null until the query is prepared.
  std::unique_ptr<const languages::Request> request;
  engine::Bindings bindings;
  std::atomic<bool> cancelled = false;
  /// Those of the query's data graphs that stand for its FROM clauses.
  std::vector<const rasqal_data_graph*> from_graphs;
  redland::OwnedQuery stock_twin;
};

/// Puts the plugin's languages before Rasqal's own, in place of those of the same names.
void register_languages(World& world);
/// Null when the query is in one of Rasqal's own languages.
QueryState* state_of(rasqal_query* query);

/// The same text as Rasqal's own parser reads it, for the calls that dump or walk a syntax tree.
/// It is `query` itself when that parser cannot read the text.
rasqal_query* as_stock_query(rasqal_query* query) noexcept;

/// A query of Rasqal's own, without text.
redland::OwnedQuery new_stock_query(rasqal_world* world);

}  // namespace rasqal_ext::host
