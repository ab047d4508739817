#include "plugin/documents/rdf_syntax.h"

#include <algorithm>
#include <array>
#include <optional>
#include <vector>

#include "datatypes/lexical.h"
#include "plugin/documents/compression.h"
#include "plugin/documents/text_reader.h"

namespace rasqal_ext::documents {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t nowhere = std::string_view::npos;
constexpr const char* spaces = " \t\r\n";

struct Label {
  std::string_view extension;
  std::string_view media_type;
  std::string_view syntax;
  bool is_only_rdf = true;
};

constexpr std::array<Label, 21> labels{{
    {".ttl", "text/turtle", guessed::turtle},
    {".n3", "text/n3", guessed::turtle},
    {".turtle", "application/x-turtle", guessed::turtle},
    {".nt", "application/n-triples", "ntriples"},
    {".nq", "application/n-quads", "nquads"},
    {".ntriples", "", guessed::turtle_family},
    {".nquads", "", guessed::turtle_family},
    {".trig", "application/trig", "trig"},
    {".rdf", "application/rdf+xml", "rdfxml"},
    {".rdfs", "", "rdfxml"},
    {".owl", "", "rdfxml"},
    {".jsonld", "application/ld+json", "jsonld"},
    {".json-ld", "", "jsonld"},
    {".rj", "application/rdf+json", "json"},
    {".json", "application/json", guessed::json, false},
    {".html", "text/html", guessed::html, false},
    {".htm", "", guessed::html, false},
    {".xhtml", "application/xhtml+xml", guessed::xhtml, false},
    {".atom", "application/atom+xml", "rss-tag-soup", false},
    {".rss", "", "rss-tag-soup", false},
    {".xml", "", "rdfxml", false},
}};

struct Unread {
  std::string_view start;
  const char* what;
  std::size_t offset = 0;
};

constexpr std::array<Unread, 11> unread_formats{{
    {"PK\3\4", "a ZIP archive"},
    {"ustar\0"sv, "a tar archive", 257},
    {"ustar  \0"sv, "a tar archive", 257},
    {"7z\xbc\xaf", "a 7-Zip archive"},
    {"\4\x22M\x18", "compressed with LZ4"},
    {"$HDT", "HDT"},
    {"%PDF", "a PDF document"},
    {"Prefix(", "OWL's functional syntax"},
    {"Ontology(", "OWL's functional syntax"},
    {"Prefix: ", "OWL's Manchester syntax"},
    {"format-version:", "an OBO ontology"},
}};

[[noreturn]] void refuse(const std::string& what, Place place = {1, 1}) {
  throw Failure("this is " + what + ", which is not read", place);
}

bool starts_with_word(std::string_view text, std::string_view word) {
  return equal_ignoring_ascii_case(text.substr(0, word.size()), word);
}

const Label* label_of_name(std::string_view name) {
  name = without_compression_suffix(name);
  const std::string_view extension = name.substr(std::min(name.rfind('.'), name.size()));
  const auto* label = std::ranges::find_if(
      labels, [&](const Label& each) { return equal_ignoring_ascii_case(extension, each.extension); });
  return label != labels.end() ? label : nullptr;
}

/// A server's word outranks the name, unless it only says that it sends a page.
Label label_of(std::string_view name, std::string_view media_type) {
  const auto* sent =
      media_type.empty() ? labels.end() : std::ranges::find(labels, media_type, &Label::media_type);
  const Label* named = label_of_name(name);
  if (sent != labels.end() && (sent->is_only_rdf || named == nullptr || !named->is_only_rdf)) return *sent;
  return named != nullptr ? *named : Label{.is_only_rdf = false};
}

bool is_tag_name_part(char c) { return !is_xml_space(c) && c != '>' && c != '/'; }

bool is_page(const Label& label) { return label.syntax == guessed::html || label.syntax == guessed::xhtml; }

/// Unlike an IRI, a tag may have spaces. Without any, only its label tells `<div>` from Turtle.
bool starts_as_markup(std::string_view text, const Label& label) {
  if (starts_with_word(text, "<!--")) return true;
  Cursor cursor(text);
  if (!cursor.skip('<')) return false;
  const std::string_view name = cursor.take_while(is_tag_name_part);
  if (name.empty() || name.starts_with('<') || cursor.at_end()) return false;
  const bool may_be_iri = name.find(':') != nowhere;
  if (is_xml_space(cursor.rest().front())) return !may_be_iri || text.find('=') < text.find('>');
  if (may_be_iri || !cursor.skip('>')) return false;
  return is_page(label) || (label.syntax == "rdfxml" && !label.is_only_rdf && cursor.skip('<')) ||
         (equal_ignoring_ascii_case(name, "html") && !cursor.rest().starts_with(" <"));
}

/// HTML may have text before its first tag.
bool starts_as_prose(std::string_view text) {
  const std::string_view word = Cursor(text).take_while(is_ascii_letter);
  return !word.empty() && !equal_ignoring_ascii_case(word, "prefix") &&
         !equal_ignoring_ascii_case(word, "base") && text.find("</") != nowhere;
}

/// Just past the tag, comment or declaration at the start. That of a DOCTYPE ends where its subset begins.
std::size_t past_markup(std::string_view text) {
  const std::string_view closer = text.starts_with("<!--") ? "-->" : text.starts_with("<?") ? "?>" : "";
  if (!closer.empty()) return text.find(closer) != nowhere ? text.find(closer) + closer.size() : nowhere;
  for (std::size_t next = 0; (next = text.find_first_of(">[\"'", next)) != nowhere; ++next) {
    if (text[next] == '>' || text[next] == '[') return next + 1;
    next = text.find(text[next], next + 1);
    if (next == nowhere) break;
  }
  return nowhere;
}

/// The root element's start tag, or the DOCTYPE of HTML, which need have no such tag.
std::optional<std::string_view> root_tag(std::string_view text) {
  for (std::size_t start = 0; (start = text.find('<')) != nowhere;) {
    text.remove_prefix(start);
    const std::size_t end = past_markup(text);
    if (end == nowhere) break;
    if ((text[1] != '!' && text[1] != '?') || starts_with_word(text, "<!doctype html"))
      return text.substr(0, end);
    text.remove_prefix(end);
  }
  return std::nullopt;
}

std::string_view syntax_of_markup(Lookahead& text, const Label& label) {
  std::string_view head = text.peek();
  std::optional<std::string_view> root;
  for (std::size_t known = 0; !(root = root_tag(head)) && head.size() > known; head = text.peek(2 * known))
    known = head.size();
  if (!root) return is_page(label) ? label.syntax : "rdfxml";  // whose parser says what is wrong

  const Place place = place_after({head.begin(), root->begin()});
  const std::string_view name = Cursor(root->substr(1)).take_while(is_tag_name_part);
  const std::string_view local_name = name.substr(name.find(':') + 1);
  const auto has = [&](std::string_view part) { return root->find(part) != nowhere; };
  if (local_name == "RDF") return "rdfxml";
  if (name.starts_with('!') || equal_ignoring_ascii_case(local_name, "html")) {
    if (label.is_only_rdf)
      throw Failure("this is an HTML page, and not the RDF that its name promises", place);
    return is_page(label) ? label.syntax : guessed::html;
  }
  if (name == "rss" || (local_name == "feed" && (!has("xmlns") || has("/Atom") || has("/atom"))))
    return "rss-tag-soup";
  if (local_name == "Ontology" && (has("ontologyIRI") || (name == local_name && !has(":about"))))
    refuse("OWL/XML", place);
  if (equal_ignoring_ascii_case(local_name, "TriX")) refuse("TriX", place);
  if (local_name == "sparql") refuse("a SPARQL result", place);
  if (is_page(label) || label.syntax == "rss-tag-soup") return label.syntax;
  if (!has("xmlns")) refuse("XML with the root element <" + excerpt(name) + "> and no namespace", place);
  return "rdfxml";
}

/// The start of a JSON text with each string as a quote, and without spaces.
struct JsonStart {
  std::string shape;
  std::vector<std::string_view> strings;
};

JsonStart json_start(std::string_view text) {
  constexpr std::size_t longest_shape = 10;
  JsonStart start;
  for (std::size_t next = 0; start.shape.size() < longest_shape; ++next) {
    next = text.find_first_not_of(spaces, next);
    if (next == nowhere) break;
    start.shape += text[next];
    if (text[next] != '"') continue;
    const std::size_t first = ++next;
    while (next < text.size() && text[next] != '"') next += text[next] == '\\' ? 2U : 1U;
    start.strings.push_back(text.substr(first, next - first));
  }
  return start;
}

/// Empty if the text is not JSON.
std::string_view syntax_of_json(std::string_view text, const Label& label) {
  if (!text.starts_with('{') && !text.starts_with('[')) return {};
  if (label.syntax == "jsonld" || label.syntax == "json") return label.syntax;
  const auto& [shape, strings] = json_start(text);
  constexpr std::array keys_of_terms{"value"sv, "type"sv, "lang"sv, "datatype"sv};
  const bool is_by_subject = shape.starts_with(R"({":{":[{":)") && !strings[0].starts_with('@') &&
                             std::ranges::count(keys_of_terms, strings[2]) != 0;
  if (is_by_subject || (shape.starts_with(R"({":[)") && strings[0] == "triples")) return "json";
  const bool is_json = label.syntax == guessed::json || shape.starts_with(R"({":)") ||
                       shape.starts_with("[{") || shape == "[]";
  return is_json ? guessed::json : "";
}

}  // namespace

bool is_named_as_rdf(std::string_view name) {
  return is_named_as_data(name) && label_of_name(name)->is_only_rdf;
}

bool is_named_as_data(std::string_view name) { return label_of_name(name) != nullptr; }

std::string_view guess_syntax(std::string_view name, std::string_view media_type, Lookahead& text) {
  constexpr std::size_t enough = 4096;
  std::string_view head = text.peek(enough);
  for (const auto& [start, what, offset] : unread_formats) {
    if (head.size() > offset && head.substr(offset).starts_with(start)) refuse(what);
  }
  const std::size_t first = std::min(head.find_first_not_of(spaces), head.size());
  head = text.peek(first + enough).substr(first);

  const Label label = label_of(name, media_type);
  const bool is_line_based = label.syntax == "ntriples" || label.syntax == "nquads";
  // Their first line may be a bad one to skip.
  if (is_line_based && !starts_with_word(head, "<!") && !starts_with_word(head, "<?") &&
      !starts_with_word(head, "<html"))
    return label.syntax;
  if (starts_as_markup(head, label)) return syntax_of_markup(text, label);
  if (is_page(label) && starts_as_prose(head)) return label.syntax;
  if (const std::string_view json = syntax_of_json(head, label); !json.empty()) return json;
  return is_line_based || label.syntax == guessed::turtle || label.syntax == "trig" ? label.syntax
                                                                                    : guessed::turtle_family;
}

}  // namespace rasqal_ext::documents
