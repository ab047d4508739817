#pragma once

#include "ldscript/context.h"
#include "ldscript/syntax/parser.h"

namespace rasqal_ext::ldscript {

/// A query or an update as a dt:graph in the SPIN vocabulary (W3C Member Submission, 2011).
/// Throws a Failure for LDScript's own constructs, which SPIN has no words for.
Value to_spin(Context& context, const syntax::Unit& unit);

}  // namespace rasqal_ext::ldscript
