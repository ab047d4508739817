#pragma once

#include <string_view>
#include <vector>

#include "plugin/languages/shacl/shapes.h"

/// The constraint components of SHACL Core.
namespace rasqal_ext::languages::shacl {

/// Their local names in `sh:`.
std::vector<std::string_view> core_parameters();

/// Refuses a shape whose parameters break a syntax rule.
void add_core_constraints(Shapes& shapes, Shape& shape);

}  // namespace rasqal_ext::languages::shacl
