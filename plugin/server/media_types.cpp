#include "plugin/server/media_types.h"

#include <algorithm>
#include <array>
#include <cstdlib>

#include "plugin/server/http.h"

namespace rasqal_ext::server {
namespace {

/// The first is for a template's text alone. A browser must never take that for a page.
constexpr auto text_and_row_formats = std::to_array<Format>({
    {"text/plain", ""},
    {"application/sparql-results+json", "json", "SPARQL_Results_JSON", "application/json"},
    {"application/sparql-results+xml", "xml", "SPARQL_Results_XML", "application/xml"},
    {"text/csv", "csv", "SPARQL_Results_CSV"},
    {"text/tab-separated-values", "tsv", "SPARQL_Results_TSV"},
    {"text/html", "html"},
});

constexpr auto graph_formats = std::to_array<Format>({
    {"text/turtle", "turtle", "Turtle", "application/x-turtle"},
    {"application/n-triples", "ntriples", "N-Triples"},
    {"application/trig", "trig", "TriG"},
    {"application/n-quads", "nquads", "N-Quads"},
    {"application/ld+json", "jsonld", "JSON-LD", "application/json"},
    {"application/rdf+xml", "rdfxml", "RDF_XML"},
    {"application/rdf+json", "json", "RDF_JSON"},
    {"text/n3", "turtle"},
});

std::string listed(std::span<const Format> formats) {
  std::string list;
  for (const Format& format : formats) list.append(list.empty() ? "" : ", ").append(format.media_type);
  return list;
}

/// The weight of the most specific range that fits, and how specific that is.
std::pair<double, int> liking(const Format& format, const std::vector<MediaType>& ranges) {
  const std::string family = std::string(format.media_type.substr(0, format.media_type.find('/'))) + "/*";
  const std::array<std::string_view, 4> ever_more_specific{"*/*", family, format.alias, format.media_type};
  std::pair<int, double> best{-1, 0};
  for (const MediaType& range : ranges) {
    const auto* fit = std::ranges::find(ever_more_specific, range.name);
    if (fit == ever_more_specific.end() || range.name.empty()) continue;
    const std::vector<std::string> weights = values_of(range.parameters, "q");
    best = std::max(best, {static_cast<int>(fit - ever_more_specific.begin()),
                           weights.empty() ? 1 : std::strtod(weights.front().c_str(), nullptr)});
  }
  return {best.second, best.first};
}

}  // namespace

std::span<const Format> formats_for(database::Form form) {
  if (form == database::Form::Graph) return graph_formats;
  return std::span(text_and_row_formats).subspan(form == database::Form::Text ? 0 : 1);
}

const Format& negotiate(database::Form form, std::string_view accept) {
  std::vector<MediaType> ranges;
  for (const std::string_view range : split(accept.empty() ? "*/*" : accept, ','))
    ranges.push_back(MediaType::parse(range));
  const std::span<const Format> formats = formats_for(form);
  const Format& best =
      *std::ranges::max_element(formats, {}, [&](const Format& each) { return liking(each, ranges); });
  if (!(liking(best, ranges).first > 0)) throw Refusal(406, "this answer can be had as " + listed(formats));
  return best;
}

std::string_view syntax_of(std::string_view content_type) {
  const MediaType type = MediaType::parse(content_type);
  type.require_utf8();
  // That is what a part of a form has when its file's extension is unknown.
  if (type.name.empty() || type.name == "application/octet-stream") return "";
  if (type.name == "text/plain") return "ntriples";
  for (const Format& format : graph_formats) {
    if (format.media_type == type.name || format.alias == type.name) return format.name;
  }
  throw Refusal(415, "a graph can be sent as " + listed(graph_formats));
}

}  // namespace rasqal_ext::server
