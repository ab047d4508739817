#pragma once

#include "datatypes/container.h"

namespace rasqal_ext::ldscript {

inline bool is_iterable(const Value& value) { return value.is_container() && !value.is(Kind::Function); }

/// A value whose `items_of` are what `for` visits in an iterable: the iterable itself if it is a
/// sequence, else a snapshot.
Value as_sequence(const Value& iterable);

}  // namespace rasqal_ext::ldscript
