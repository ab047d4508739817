#include "plugin/documents/format_names.h"

#include <absl/strings/ascii.h>
#include <absl/strings/str_split.h>

#include <array>

namespace rasqal_ext::documents {
namespace {

/// Each format's name, and then what else it is called.
constexpr auto spellings = std::to_array<const char*>({
    "xml srx",
    "json srj",
    "csv",
    "tsv",
    "html htm xhtml",
    "table",
    "turtle ttl n3",
    "trig",
    "ntriples nt n-triples",
    "nquads nq n-quads",
    "jsonld json-ld",
    "rdfxml rdf rdfs owl rdf/xml",
    "rdfxml-abbrev",
    "rdfxml-xmp xmp",
    "json-triples",
    "rss-1.0 rss",
    "atom",
    "dot gv",
    "mkr",
});

}  // namespace

std::string format_named(std::string_view name) {
  const std::string wanted = absl::AsciiStrToLower(std::string(name));
  for (const char* line : spellings) {
    const auto words = absl::StrSplit(line, ' ');
    for (const auto word : words) {
      if (word == wanted) return std::string(*words.begin());
    }
  }
  return {};
}

}  // namespace rasqal_ext::documents
