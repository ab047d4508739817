#pragma once

#include <string>
#include <string_view>

#include "functions/function.h"

namespace rasqal_ext {

/// Fills in a pattern of java.util.Formatter, with the conversions `s b c d o x e f n %` and their capitals.
/// Throws a Failure that names a specifier which is malformed, or which its value does not fit.
std::string java_format(std::string_view pattern, Arguments values);

}  // namespace rasqal_ext
