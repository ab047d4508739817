#pragma once

#include <absl/container/flat_hash_map.h>

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "plugin/algebra/logical_plan.h"
#include "plugin/engine/execution.h"
#include "plugin/engine/hashing.h"
#include "plugin/engine/plan_state.h"

namespace rasqal_ext::engine {

inline constexpr double share_that_passes_a_filter = 0.3;

/// Guesses sizes from a graph's statistics, and orders joins by them.
class Estimator {
 public:
  Estimator(Execution& execution, PlanState& state, std::shared_ptr<Graph> graph)
      : execution_(execution), state_(state), graph_(std::move(graph)) {}

  const Graph& graph() const { return *graph_; }
  /// For the patterns inside GRAPH.
  Estimator within(const algebra::Operand& name) const;

  /// Solutions for each row that has values for `bound`.
  double rows(const algebra::Pattern& pattern, const algebra::SlotSet& bound);
  std::vector<const algebra::Pattern*> join_order(std::span<const algebra::Pattern* const> parts,
                                                  const algebra::SlotSet& bound,
                                                  std::span<const Waiting> filters);

  /// Triple patterns of an EXISTS, in order, that leave few candidates for some variables of what it filters.
  struct Seed {
    std::vector<const algebra::Pattern*> parts;
    algebra::SlotSet keys;
    bool pays = false;
  };
  std::optional<Seed> seed(const algebra::Pattern& sought, const algebra::Pattern& filtered,
                           const algebra::SlotSet& bound);

 private:
  struct Route;
  struct Visitor;
  using Totals = absl::flat_hash_map<const algebra::Pattern*, double>;

  /// With nothing bound. It is remembered, or each of many nested subqueries would walk all below it.
  double total_rows(const algebra::Pattern& pattern);
  /// What becomes of the `unhashed` estimate. Empty for a pattern that would not be hashed.
  std::optional<double> rows_by_hashing(const algebra::Pattern& pattern, double unhashed,
                                        const algebra::SlotSet& bound, std::span<const Waiting> filters);
  Route greedy_route(std::span<const algebra::Pattern* const> parts, const algebra::Pattern* first,
                     algebra::SlotSet bound, std::span<const Waiting> filters);

  Execution& execution_;
  PlanState& state_;
  std::shared_ptr<Graph> graph_;
  std::shared_ptr<Totals> totals_ = std::make_shared<Totals>();
};

}  // namespace rasqal_ext::engine
