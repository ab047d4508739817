#include "plugin/host/roqet/advice.h"

#include <algorithm>

#include "datatypes/utf8.h"
#include "ldscript/syntax/source_text.h"
#include "plugin/documents/rdf_syntax.h"
#include "plugin/host/roqet/choices.h"

namespace rasqal_ext::host::roqet {
namespace {

std::size_t offset_of(Place place, std::string_view text) {
  std::size_t start = 0;
  for (int line = 1; line < place.line && start < text.size(); ++line)
    start = std::min(text.find('\n', start), text.size() - 1) + 1;
  const std::string_view line = text.substr(start, text.find('\n', start) - start);
  return start + code_point_offset(line, static_cast<std::size_t>(std::max(place.column, 1) - 1));
}

}  // namespace

Failure with_advice(const Failure& mistake, std::string_view text, std::string_view base_iri) {
  std::string message = mistake.what();
  const bool is_in_text =
      mistake.place().line > 0 && (mistake.source().empty() || mistake.source() == base_iri);
  if (!is_in_text) return mistake;
  // A reader of RDF streams, and so has no line to show.
  if (choices().validates()) {
    if (!message.ends_with('^')) message += "\n" + syntax::excerpt(text, offset_of(mistake.place(), text));
  } else if (message.starts_with("updates are allowed only")) {
    // Otherwise it is the sandbox that refuses.
    if (choices().language != "sparql11-update" && choices().language != "ldscript")
      message += "\nTo run this update, add -i sparql11-update, or end its file's name in .ru.";
  } else if (documents::is_named_as_rdf(base_iri)) {
    message +=
        "\nThis file was taken for the query. Give a query with -e, or use --shell, --dump or -i shacl.";
  }
  return Failure(message, mistake.place(), mistake.source());
}

}  // namespace rasqal_ext::host::roqet
