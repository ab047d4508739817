#pragma once

#include "functions/function.h"

namespace rasqal_ext::ldscript {

/// `maplist` for a first list that nothing else can see: the results replace its items.
const Function& maplist_in_place();

}  // namespace rasqal_ext::ldscript
