#pragma once

#include <string>

#include "datatypes/value.h"

namespace rasqal_ext::ldscript {

/// Appends a term as Turtle, or a container's readable form.
void print_value(const Value& value, std::string& out);
std::string printed(const Value& value);

}  // namespace rasqal_ext::ldscript
