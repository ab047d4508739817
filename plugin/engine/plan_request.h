#pragma once

#include <vector>

#include "plugin/algebra/logical_plan.h"
#include "plugin/engine/tuning.h"

namespace rasqal_ext::engine {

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
  PlanOptions options;
};

}  // namespace rasqal_ext::engine
