#pragma once

#include <string_view>

#include "datatypes/value.h"

namespace rasqal_ext {

/// fn:format-number of XPath 3.1: a String, or an error. The picture has the default symbols.
/// Unless `language` is empty, the result has that language's decimal and grouping separators.
Value format_number(const Value& number, std::string_view picture, std::string_view language);

}  // namespace rasqal_ext
