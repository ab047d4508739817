#pragma once

#include "plugin/languages/shacl/shapes.h"

namespace rasqal_ext::languages::shacl {

/// Throws a Failure that names the first ill-formed node, and warns of what is not supported.
Shapes read_shapes(ShapesGraph source, const Compilers& compilers);

}  // namespace rasqal_ext::languages::shacl
