#pragma once

#include <cstddef>
#include <vector>

#include "datatypes/value.h"

namespace rasqal_ext::ldscript {

/// Refuses a list of this size if the limits do.
void require_list_size(std::size_t size);
/// An empty vector with room for the items of a new list, once the limits allow them.
std::vector<Value> room_for(std::size_t size);

}  // namespace rasqal_ext::ldscript
