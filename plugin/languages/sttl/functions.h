#pragma once

#include "functions/registry.h"

namespace rasqal_ext::languages::sttl {

/// The `st:` functions that apply templates or keep a query's state, and xt:syntax.
void add_functions(Registry& registry);

}  // namespace rasqal_ext::languages::sttl
