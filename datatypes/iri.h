#pragma once

#include <string>
#include <string_view>

namespace rasqal_ext {

/// Whether the text starts with a scheme.
bool is_absolute_iri(std::string_view text);
/// RFC 3986 section 5.2. An absolute reference is returned as it is.
std::string resolve_iri(std::string_view base, std::string_view reference);

}  // namespace rasqal_ext
