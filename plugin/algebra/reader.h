#pragma once

#include "plugin/algebra/logical_plan.h"
#include "plugin/algebra/tree.h"

namespace rasqal_ext::algebra {

/// The tree as it stands, with nothing rewritten.
LogicalPlan read(const Tree& tree);

}  // namespace rasqal_ext::algebra
