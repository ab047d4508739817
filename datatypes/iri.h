#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace rasqal_ext {

/// Prefix and namespace IRI, in order of declaration.
using Prefixes = std::vector<std::pair<std::string, std::string>>;

/// Whether the text starts with a scheme.
bool is_absolute_iri(std::string_view text);
/// Whether it is absolute, and has neither a character that no IRI may have nor a second `#`.
bool is_well_formed_iri(std::string_view text);
/// RFC 3986 section 5.2. An absolute reference is returned as it is.
std::string resolve_iri(std::string_view base, std::string_view reference);

}  // namespace rasqal_ext
