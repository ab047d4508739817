#pragma once

#include <string>
#include <string_view>

#include "plugin/documents/byte_source.h"

/// Virtuoso writes a literal's carriage returns as they are, which XML reads as line feeds, and its other
/// control characters as references, which XML refuses. It escapes an rdf:XMLLiteral, and puts that in CDATA
/// too.
namespace rasqal_ext::documents::sparql {

/// It goes by the first line, since a proxy hides the server's name.
bool is_virtuoso_xml(Lookahead& text);

/// The target of the processing instruction that stands for a control character: `<?control 27?>`.
inline constexpr std::string_view control_instruction = "control";

/// Takes the next piece of the text, as the XML that was meant. Empty at the end.
std::string take_mended(Lookahead& text);

}  // namespace rasqal_ext::documents::sparql
