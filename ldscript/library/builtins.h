#pragma once

#include "functions/registry.h"

namespace rasqal_ext::ldscript {

/// The xt:, dom: and st: functions, and the rq: ones that call back or need data.
void add_builtins(Registry& registry);

}  // namespace rasqal_ext::ldscript
