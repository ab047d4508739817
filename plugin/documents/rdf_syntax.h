#pragma once

#include <string>
#include <string_view>

#include "plugin/documents/byte_source.h"

/// Telling which syntax a document is in. Syntaxes go by the names that Raptor gives them.
namespace rasqal_ext::documents {

/// What a guess may give beside those names.
namespace guessed {
inline constexpr std::string_view turtle = "turtle, or TriG with named graphs";
inline constexpr std::string_view turtle_family = "any of the Turtle family";
inline constexpr std::string_view json = "JSON-LD, if it has a keyword";
inline constexpr std::string_view html = "RDFa and JSON-LD in HTML";
inline constexpr std::string_view xhtml = "RDFa and JSON-LD in XML";
}  // namespace guessed

/// Whether the name has the extension of one of RDF's own syntaxes, perhaps compressed.
bool is_named_as_rdf(std::string_view name);
/// The same, or that of a format which may hold RDF, such as HTML.
bool is_named_as_data(std::string_view name);

/// One syntax, by the name, the media type and the first bytes.
/// Throws for a format that it knows and that is not read.
std::string_view guess_syntax(std::string_view name, std::string_view media_type, Lookahead& text);

}  // namespace rasqal_ext::documents
