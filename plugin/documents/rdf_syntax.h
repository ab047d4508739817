#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

/// What must be known of RDF's syntaxes to hand a document to the right parser of Raptor's.
namespace rasqal_ext::documents {

/// The parser that the name's extension or the media type asks for; empty when neither tells.
std::string_view syntax_by_label(std::string_view iri, std::string_view media_type);
/// The parsers to try on a text, the likeliest first.
std::vector<std::string_view> syntaxes_by_content(std::string_view text);

/// Raptor's N-Triples parser takes a quote in a comment for a string, and loses the lines after it.
void blank_out_comments(std::string& lines);
/// Raptor's TriG parser does not know the optional keyword GRAPH.
void blank_out_graph_keywords(std::string& trig);
/// Raptor's Turtle parser removes `/./` and `/../` from absolute IRIs, which must stay as they are.
/// This gives the text with them disguised, if it has any.
std::optional<std::string> disguise_dot_segments(std::string_view text);
std::string without_disguise(std::string_view iri);
/// For XML that is UTF-8 by now, whatever it was saved as.
void blank_out_declared_encoding(std::string& xml);

}  // namespace rasqal_ext::documents
