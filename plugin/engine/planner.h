#pragma once

#include <deque>
#include <string>
#include <vector>

#include "plugin/engine/estimator.h"
#include "plugin/engine/operator.h"

namespace rasqal_ext::engine {

/// The operators for one query, with one choice of bound parameters, on the terms of one execution.
struct Plan {
  /// Those that were made for this plan. The operators point into them.
  std::deque<algebra::Pattern> patterns;
  std::vector<OperatorPtr> all;
  Pipeline root;
  /// `no_term` for each variable, followed by the constants.
  std::vector<TermId> blank_row;
  std::string outline;
};

struct PlanRequest {
  const algebra::LogicalPlan& logical;
  algebra::Window window;
  bool distinct = false;
  /// Variables that act as constants.
  algebra::SlotSet substituted;
  /// Those of them that MINUS takes for variables of its left side.
  algebra::SlotSet pre_bound;
  /// Which arguments of the query's `parameters` node have a value.
  std::vector<bool> bound_arguments;
  /// Whether the sink takes values and not ids.
  bool gives_values = false;
  bool wants_only_first = false;
  bool wants_outline = false;
};

/// The table functions that it opens for their estimates stay in `state`.
Plan plan(Execution& execution, const PlanRequest& request, PlanState& state);

}  // namespace rasqal_ext::engine
