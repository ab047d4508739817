#include "datatypes/sparql_term.h"

#include <algorithm>
#include <string_view>

#include "datatypes/iri.h"
#include "datatypes/lexical.h"
#include "datatypes/vocabulary.h"

namespace rasqal_ext {
namespace {

/// SPARQL undoes `\u` before it parses, so no escape can hide these in an IRI.
bool is_writable_iri(std::string_view iri) {
  return is_absolute_iri(iri) && std::ranges::none_of(iri, [](char c) {
           return static_cast<unsigned char>(c) <= ' ' ||
                  std::string_view("<>\"{}|^`\\").find(c) != std::string_view::npos;
         });
}

bool is_writable_tag(std::string_view tag) {
  return !tag.empty() &&
         std::ranges::all_of(tag, [](char c) { return is_ascii_alphanumeric(c) || c == '-'; });
}

/// For the same reason, the text `\u0022` must not stand in a string, even after a second backslash. So its
/// `u` is written as an escape, which reads the same whether escapes are undone first or last.
std::string with_escapes_defused(std::string_view turtle) {
  std::string text;
  for (std::size_t index = 0; index < turtle.size(); ++index) {
    text += turtle[index];
    if (turtle[index] != '\\') continue;
    text += turtle[++index];
    if (turtle[index] == '\\' && to_ascii_lower(turtle[index + 1]) == 'u')
      text += turtle[++index] == 'u' ? "\\u0075" : "\\u0055";
  }
  return text;
}

/// Virtuoso reads `:p +7` as the path `:p+`, and a long integer without quotes as some other number.
std::string spelled(const Value& term) {
  std::string text = to_turtle(term);
  const bool is_misread =
      text[0] == '+' || (text[0] != '"' && term.is(Kind::Integer) && !term.is_small_integer());
  return is_misread ? '"' + text + "\"^^<" + std::string(term.datatype_iri()) + ">" : text;
}

}  // namespace

std::optional<std::string> to_sparql(const Value& term) {
  if (!term.is_bound() || term.is(Kind::Blank) || term.is_container()) return std::nullopt;
  const bool is_writable = term.is(Kind::LangString)
                               ? is_writable_tag(term.language())
                               : is_writable_iri(term.is(Kind::Iri) ? term.text() : term.datatype_iri());
  return is_writable ? std::optional(with_escapes_defused(spelled(term))) : std::nullopt;
}

std::optional<std::string> as_typed_string(const Value& term) {
  if (!term.is(Kind::String) || term.is_derived()) return std::nullopt;
  return to_sparql(term).value_or("") + "^^<" + ns::xsd("string") + ">";
}

}  // namespace rasqal_ext
