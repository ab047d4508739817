// SPARQL 1.1 section 17.4.2, and the functions whose values vary.
#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "datatypes/binary.h"
#include "datatypes/iri.h"
#include "datatypes/string_types.h"
#include "datatypes/vocabulary.h"
#include "functions/tables.h"
#include "functions/text.h"

namespace rasqal_ext {
namespace {

bool is_iri(const Value& term) { return term.is(Kind::Iri); }
bool is_blank(const Value& term) { return term.is(Kind::Blank); }
bool is_literal(const Value& term) { return term.is_literal(); }
bool is_numeric(const Value& term) { return term.is_numeric(); }

Value str(const Value& term) {
  if (term.is(Kind::Blank)) return Value::error("a blank node has no text");
  if (term.is(Kind::String) && !term.is_derived()) return term;
  return term.is(Kind::Iri) || term.is_text() ? Value::string(term.text()) : Value::string(term.lexical());
}

Value not_a_literal() { return Value::error("the argument is not a literal"); }
Value lang(const Value& term) {
  if (term.is(Kind::LangString)) return Value::string(term.language());
  return term.is_literal() ? empty_string() : not_a_literal();
}
Value datatype(const Value& term) {
  return term.is_literal() ? Value::iri(term.datatype_iri()) : not_a_literal();
}

bool is_excluded_from_iris(char c) {
  switch (c) {
    case '<':
    case '>':
    case '"':
    case '{':
    case '}':
    case '|':
    case '^':
    case '`':
    case '\\': return true;
    default: return static_cast<unsigned char>(c) <= ' ';
  }
}

Value iri(CallContext& context, const Value& term) {
  if (term.is(Kind::Iri)) return term;
  if (!term.is(Kind::String) && !term.is(Kind::AnyUri))
    return Value::error("the argument is not a string or an IRI");
  if (std::ranges::any_of(term.text(), is_excluded_from_iris)) {
    return Value::error("the text has a character that no IRI may have; see ENCODE_FOR_URI");
  }
  return Value::iri(resolve_iri(context.base_iri(), term.text()));
}

Value bnode(CallContext& context, std::optional<std::string_view> label) {
  return label ? context.blank_for(*label) : context.new_blank();
}

Value strdt(std::string_view lexical, const Value& type) {
  if (!type.is(Kind::Iri)) return Value::error("the datatype is not an IRI");
  if (type.text().ends_with("#langString") && type.text() == ns::rdf("langString")) {
    return Value::error("an rdf:langString needs a language tag; see STRLANG");
  }
  return Value::literal(lexical, type.text());
}

Value strlang(std::string_view text, std::string_view tag) {
  return is_language_tag(tag) ? Value::lang_string(text, tag)
                              : Value::error("the language tag is ill-formed");
}

/// Version 4 of RFC 4122.
std::string struuid(CallContext& context) {
  auto octets = std::bit_cast<std::array<char, 16>>(std::array{context.random_bits(), context.random_bits()});
  octets[6] = static_cast<char>((octets[6] & 0x0f) | 0x40);
  octets[8] = static_cast<char>((octets[8] & 0x3f) | 0x80);
  std::string text = lower_case(to_hex({octets.data(), octets.size()}));
  for (const unsigned position : {8U, 13U, 18U, 23U}) text.insert(position, 1, '-');
  return text;
}

Value uuid(CallContext& context) { return Value::iri("urn:uuid:" + struuid(context)); }

Value random_fraction(CallContext& context) {
  constexpr int bits = std::numeric_limits<double>::digits;
  return Value::real(std::ldexp(static_cast<double>(context.random_bits() >> (64 - bits)), -bits));
}

Value now(CallContext& context) { return context.now(); }

// clang-format off
constexpr Row rows[] = {
  {"rq:isiri rq:isuri", typed<is_iri>, "Whether the term is an IRI.", "rdf:type", "true"},
  {"rq:isblank", typed<is_blank>, "Whether the term is a blank node.", "rdf:type", "false"},
  {"rq:isliteral", typed<is_literal>, "Whether the term is a literal.", "12", "true"},
  {"rq:isnumeric", typed<is_numeric>, "Whether the term is a well-formed number.", R"("300"^^xsd:byte)", "false"},
  {"rq:sameterm", typed<same_term>, "Whether two terms are the same, spelling included.", "1, 01", "false"},
  {"rq:str", typed<str>, "The text of an IRI, or the lexical form of a literal.", "1.50", R"("1.50")"},
  {"rq:lang", typed<lang>, "The language tag of a literal, in lower case, or an empty string.", R"("hus"@sv)", R"("sv")"},
  {"rq:datatype", typed<datatype>, "The datatype of a literal.", "2.5", "xsd:decimal"},
  {"rq:iri rq:uri", typed<iri>, "The IRI with this text, resolved against the query's base.", R"("urn:isbn:0451")", "<urn:isbn:0451>"},
  {"rq:bnode", typed<bnode>, "A new blank node; within one solution, one label gives one node.", "", "", impure},
  {"rq:strdt", typed<strdt>, "The literal with this lexical form and datatype.", R"("12", xsd:integer)", "12"},
  {"rq:strlang", typed<strlang>, "The literal with this text and language tag.", R"("hus", "sv")", R"("hus"@sv)"},
  {"rq:uuid", typed<uuid>, "A random urn:uuid: IRI.", "", "", impure},
  {"rq:struuid", typed<struuid>, "A random UUID as a string.", "", "", impure},
  {"rq:rand", typed<random_fraction>, "A random double from 0 up to, but not including, 1.", "", "", impure},
  {"rq:now fn:current-dateTime", typed<now>, "When the query started, in UTC.", "", "", impure},
};
// clang-format on

}  // namespace

void add_sparql_terms(Registry& registry) { add_rows(registry, rows); }

}  // namespace rasqal_ext
