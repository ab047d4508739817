#pragma once

#include <deque>
#include <vector>

#include "plugin/engine/estimator.h"
#include "plugin/engine/operator.h"
#include "plugin/engine/outline.h"
#include "plugin/engine/plan_request.h"

namespace rasqal_ext::engine {

/// The operators for one query, with one choice of bound parameters, on the terms of one execution.
struct Plan {
  /// Those that were made for this plan. The operators point into them.
  std::deque<algebra::Pattern> patterns;
  std::vector<OperatorPtr> all;
  Pipeline root;
  /// `no_term` for each variable, followed by the constants.
  std::vector<TermId> blank_row;
  Outline outline;
};

/// The table functions that it opens for their estimates stay in `state`.
Plan plan(Execution& execution, const PlanRequest& request, PlanState& state);

}  // namespace rasqal_ext::engine
