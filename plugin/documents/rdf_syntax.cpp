#include "plugin/documents/rdf_syntax.h"

#include <absl/strings/str_replace.h>

#include <algorithm>
#include <array>

#include "datatypes/iri.h"
#include "datatypes/lexical.h"

namespace rasqal_ext::documents {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;
constexpr const char* spaces = " \t\r\n";

/// No IRI has this, because it is not a percent-encoding.
constexpr const char* disguised_dot = "/%DOT";

struct Label {
  std::string_view extension;
  std::string_view media_type;
  std::string_view syntax;
};

constexpr std::array<Label, 11> labels{{
    {".ttl", "text/turtle", "turtle"},
    {".n3", "text/n3", "turtle"},
    {".turtle", "application/x-turtle", "turtle"},
    {".nt", "application/n-triples", "ntriples"},
    {".nq", "application/n-quads", "nquads"},
    {".trig", "application/trig", "trig"},
    {".rdf", "application/rdf+xml", "rdfxml"},
    {".html", "text/html", "rdfa"},
    {".xhtml", "application/xhtml+xml", "rdfa"},
    {".atom", "application/atom+xml", "rss-tag-soup"},
    {".rj", "application/rdf+json", "json"},
}};

bool ends_with(std::string_view text, std::string_view end) {
  return text.size() >= end.size() && equal_ignoring_ascii_case(text.substr(text.size() - end.size()), end);
}

/// Just past the IRI, string or comment that starts at `start`; else just past that character.
std::size_t past_token(std::string_view text, std::size_t start) {
  const char first = text[start];
  if (first == '<') return std::min(text.find('>', start), text.size() - 1) + 1;
  if (first == '#') return std::min(text.find_first_of("\r\n", start), text.size());
  if (first == '\\') return start + 2;
  if (first != '"' && first != '\'') return start + 1;
  const bool is_long = start + 2 < text.size() && text[start + 1] == first && text[start + 2] == first;
  const std::string_view quotes = text.substr(start, is_long ? 3 : 1);
  for (std::size_t next = start + quotes.size(); next < text.size(); next += text[next] == '\\' ? 2U : 1U) {
    if (text[next] == first && text.substr(next).starts_with(quotes)) return next + quotes.size();
    if (text[next] == '\n' && !is_long) return next;
  }
  return text.size();
}

}  // namespace

std::string_view syntax_by_label(std::string_view iri, std::string_view media_type) {
  if (ends_with(iri, ".gz")) iri.remove_suffix(3);
  for (const Label& label : labels) {
    if (media_type == label.media_type) return label.syntax;
  }
  for (const Label& label : labels) {
    if (ends_with(iri, label.extension)) return label.syntax;
  }
  return {};
}

std::vector<std::string_view> syntaxes_by_content(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(spaces), text.size()));
  // An element's name ends at a space; an IRI has none.
  const std::size_t tag_end = text.find_first_of(" \t\r\n>");
  if (text.starts_with('<') && tag_end != nowhere && text[tag_end] != '>') {
    const std::string_view head = text.substr(0, 2048);
    if (head.find("<html") != nowhere) return {"rdfa"};
    if (head.find("<rss") != nowhere || head.find("<feed") != nowhere) return {"rss-tag-soup"};
    return {"rdfxml"};
  }
  const std::size_t key = text.find_first_not_of(spaces, 1);
  if (text.starts_with('{') && key != nowhere && text[key] == '"') return {"json"};
  return {"turtle", "nquads", "trig"};
}

void blank_out_comments(std::string& lines) {
  for (std::size_t start = 0; start < lines.size();) {
    const std::size_t end = past_token(lines, start);
    if (lines[start] == '#') lines.replace(start, end - start, end - start, ' ');
    start = end;
  }
}

void blank_out_graph_keywords(std::string& trig) {
  constexpr std::string_view keyword = "graph";
  const std::string_view text = trig;
  const auto is_one_of = [](char character, std::string_view set) { return set.find(character) != nowhere; };
  for (std::size_t start = 0; start + keyword.size() < text.size(); start = past_token(text, start)) {
    if (equal_ignoring_ascii_case(text.substr(start, keyword.size()), keyword) &&
        (start == 0 || is_one_of(text[start - 1], " \t\r\n}>")) &&
        is_one_of(text[start + keyword.size()], " \t\r\n<[")) {
      std::fill_n(trig.begin() + static_cast<std::ptrdiff_t>(start), keyword.size(), ' ');
    }
  }
}

std::optional<std::string> disguise_dot_segments(std::string_view text) {
  if (text.find("/.") == nowhere) return std::nullopt;
  std::string changed;
  std::size_t copied = 0;
  for (std::size_t start = 0, end = 0; start < text.size(); start = end) {
    end = past_token(text, start);
    const std::string_view token = text.substr(start, end - start);
    if (text[start] != '<' || token.find("/.") == nowhere || !is_absolute_iri(token.substr(1))) continue;
    if (ends_with(text.substr(0, text.find_last_not_of(spaces, start - 1) + 1), "base")) continue;
    changed.append(text.substr(copied, start - copied))
        .append(absl::StrReplaceAll(std::string(token), {{"/.", disguised_dot}}));
    copied = end;
  }
  if (copied == 0) return std::nullopt;
  return changed.append(text.substr(copied));
}

std::string without_disguise(std::string_view iri) {
  return absl::StrReplaceAll(std::string(iri), {{disguised_dot, "/."}});
}

void blank_out_declared_encoding(std::string& xml) {
  if (!xml.starts_with("<?xml")) return;
  const std::string_view declaration = std::string_view(xml).substr(0, xml.find("?>"));
  const std::size_t start = declaration.find("encoding");
  const std::size_t quote = declaration.find_first_of("\"'", start);
  if (quote == nowhere || !equal_ignoring_ascii_case(declaration.substr(quote + 1, 6), "utf-16")) return;
  const std::size_t length = past_token(declaration, quote) - start;
  xml.replace(start, length, length, ' ');
}

}  // namespace rasqal_ext::documents
