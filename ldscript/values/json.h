#pragma once

#include <string>
#include <string_view>

#include "datatypes/value.h"

namespace rasqal_ext::ldscript {

/// An empty dt:json, which is a Map whose keys are strings.
Value make_json();

/// Objects become dt:json, arrays dt:list, and null the IRI rdf:nil. Throws a Failure on bad syntax.
Value parse_json(std::string_view text);

}  // namespace rasqal_ext::ldscript
