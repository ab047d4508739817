#include "plugin/documents/sparql/results.h"

#include <utility>

#include "datatypes/lexical.h"
#include "plugin/documents/text_reader.h"

namespace rasqal_ext::documents::sparql {
namespace {

/// libxml2 would convert it too, but report the errors of that to the host.
Text in_declared_encoding(Text text) {
  constexpr std::size_t longest_declaration = 100;
  if (text.is_unicode || !text.bytes.peek(longest_declaration).starts_with("<?xml")) return text;
  const std::string_view declaration = outdated_xml_declaration(text.bytes.peek(), true);
  const std::size_t name = declaration.find_first_of("\"'", declaration.find("encoding")) + 1;
  const std::string encoding(declaration.substr(name, declaration.find_first_of("\"'", name) - name));
  // The declaration could be read, so it is not.
  if (equal_ignoring_ascii_case(encoding, "utf-16")) return text;
  return decoded(std::move(text.bytes), encoding);
}

char first_mark(Lookahead& text) {
  for (std::size_t searched = 0; searched < chunk_size;) {
    const std::string_view start = text.peek(searched + 1);
    if (const std::size_t at = start.find_first_not_of(" \t\r\n"); at != std::string_view::npos)
      return start[at];
    if (std::exchange(searched, start.size()) == start.size()) break;
  }
  return '\0';
}

}  // namespace

bool read_results(ByteSource bytes, std::string_view media_type, const std::string& charset,
                  RowBuilder& rows) {
  Text text = decoded(std::move(bytes), charset);
  if (text.bytes.peek().empty()) throw Failure("the reply is empty");
  if (media_type == "text/tab-separated-values") return read_tsv_results(text.bytes, rows);
  // Results often come as text/plain or application/xml, so the text itself tells.
  const char mark = first_mark(text.bytes);
  if (mark == '{') return read_json_results(text.bytes, rows);
  if (mark == '<' && media_type != "text/html") {
    text = in_declared_encoding(std::move(text));
    return read_xml_results(text.bytes, rows);
  }
  throw Failure("the reply is " + (media_type.empty() ? "" : excerpt(media_type) + ", ") +
                "not SPARQL results: " + gist(text.bytes.peek()));
}

void refuse_results(std::string_view cause, Place place, std::string_view ahead) {
  const std::string quoted = gist(ahead);
  throw Failure("the reply is not valid SPARQL results: " + std::string(cause) +
                    (quoted.empty() ? "" : "; it goes on: " + quoted),
                place);
}

}  // namespace rasqal_ext::documents::sparql
