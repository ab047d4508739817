#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "datatypes/container.h"

namespace rasqal_ext::ldscript {

inline bool is_iterable(const Value& value) { return value.is_container() && !value.is(Kind::Function); }

/// A value whose `items_of` are what `for` visits in an iterable: the iterable itself if it is a
/// sequence, else a snapshot.
Value as_sequence(const Value& iterable);

/// Refuses a list of this size if the limits do.
void require_list_size(std::size_t size);
/// An empty vector with room for the items of a new list, once the limits allow them.
std::vector<Value> room_for(std::size_t size);

/// Appends a term as Turtle, or a container's readable form.
void print_value(const Value& value, std::string& out);
std::string printed(const Value& value);

}  // namespace rasqal_ext::ldscript
