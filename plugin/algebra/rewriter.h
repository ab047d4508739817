#pragma once

#include "plugin/algebra/logical_plan.h"

namespace rasqal_ext::algebra {

/// Makes the changes that keep a plan's solutions and help whatever the data is.
void rewrite(LogicalPlan& plan);

}  // namespace rasqal_ext::algebra
