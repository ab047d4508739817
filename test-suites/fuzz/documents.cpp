#include "documents.h"

#include <algorithm>
#include <optional>
#include <string>

#include "datatypes/utf8.h"
#include "harness.h"
#include "plugin/documents/graph_difference.h"
#include "plugin/documents/rdf_loader.h"
#include "plugin/documents/rdf_writer.h"

namespace rasqal_ext::fuzz {
namespace {

void check_refusal(const Failure& failure, std::string_view text) {
  const std::string_view message = failure.what();
  require(!message.empty() && first_invalid_utf8(message) == std::string_view::npos, "the message is UTF-8",
          message);
  if (message.ends_with("damaged or cut short") || message.starts_with("XML error: input conversion")) return;
  const auto [line, column] = failure.place();
  require(line >= 1 && column >= 1, "the error has a place", message);
  const bool may_be_compressed = !is_ascii(text) || text.starts_with("BZh");
  require(may_be_compressed || line <= std::ranges::count(text, '\n') + std::ranges::count(text, '\r') + 1,
          "the place lies in the text", message);
}

}  // namespace

void read_and_write(std::string_view name, std::string_view text, const char* syntax, bool is_lenient) {
  static auto* const world = new redland::PrivateWorld;
  Rights rights;
  rights.deny(Right::Files, "no files");
  rights.deny(Right::Network, "no network");
  documents::RdfLoader loader(*world, {.is_lenient = is_lenient}, rights);
  const std::string iri = "http://example.org/folder/" + std::string(name);
  Dictionary terms;
  Quads quads;
  std::string written;
  try {
    quads = loader.read({iri, documents::bytes_of(text)}, terms, {.blank_prefix = "a"});
  } catch (const LimitExceeded&) {
    throw;
  } catch (const NotPermitted&) {
    return;
  } catch (const Failure& failure) {
    return check_refusal(failure, text);
  }
  try {
    documents::RdfWriter writer(
        *world, {syntax, loader.prefixes(), [&](std::string_view piece) { written += piece; }});
    for (const auto& [graph, triples] : quads) {
      for (const Triple& each : triples)
        writer.write(terms[each[0]], terms[each[1]], terms[each[2]], terms[graph]);
    }
    writer.finish();
  } catch (const Failure&) {
    return;
  }
  Quads again = loader.read({iri, documents::bytes_of(written)}, terms, {syntax, "b"});
  const std::optional<std::string> lost = documents::difference(terms, documents::flattened(std::move(quads)),
                                                                documents::flattened(std::move(again)));
  require(!lost, "what is written is read as the same", lost.value_or(""));
}

}  // namespace rasqal_ext::fuzz
