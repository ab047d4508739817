#pragma once

#include <atomic>
#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "plugin/host/stock_tree.h"
#include "plugin/host/world.h"
#include "plugin/languages/languages.h"

/// The plugin's languages, as Rasqal sees them.
namespace rasqal_ext::host {

/// What the plugin keeps for one rasqal_query.
struct QueryState {
  explicit QueryState(rasqal_query* query);

  std::shared_ptr<World> world;
  const languages::Language* language;
  /// Once the query is prepared, it has one of these two.
  std::unique_ptr<const languages::Request> request;
  std::optional<Failure> refusal;  ///< of a text that stock Rasqal accepts
  engine::Bindings bindings;
  std::atomic<bool> cancelled = false;
  /// Those of the query's data graphs that stand for its FROM clauses.
  std::vector<redland::DataGraph> from_graphs;
  StockTree tree;
  /// From its first run by stock Rasqal, which changes the tree.
  bool belongs_to_stock = false;
};

/// Puts the plugin's languages before Rasqal's own, in place of those of the same names.
void register_languages(World& world);
/// Null when the query is in one of Rasqal's own languages.
QueryState* state_of(rasqal_query* query);

/// As the application gave it. Rasqal's parser overwrites parts of it.
std::string_view text_of(rasqal_query* query);
/// The query's own limit and offset, or those that the application has set.
algebra::Window window_of(rasqal_query* query);
/// Empty unless the application has made a SELECT distinct, or no longer so.
std::optional<bool> changed_distinct(rasqal_query* query);

}  // namespace rasqal_ext::host
