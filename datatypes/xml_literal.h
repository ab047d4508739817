#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace rasqal_ext {

/// rdf:XMLLiteral: the exclusive canonical form, comments included, of well-formed and
/// self-contained XML content. Empty for any other text.
std::optional<std::string> canonical_xml(std::string_view content);

}  // namespace rasqal_ext
