// Strings and plain literals in RIF-DTB and XPath.
#include "datatypes/string_types.h"
#include "datatypes/utf8.h"
#include "functions/collation.h"
#include "functions/regex.h"
#include "functions/tables.h"
#include "functions/text.h"

namespace rasqal_ext {
namespace {

using String = std::string_view;
using OptionalString = std::optional<String>;

Value join(Arguments strings, String separator) {
  std::size_t size = 0;
  for (const Value& string : strings) {
    if (const char* cause = Parameter<String>::refusal(string)) return Value::error(cause);
    size += string.text().size() + separator.size();
  }
  require_string(strings.empty() ? 0 : size - separator.size());
  std::string joined;
  joined.reserve(size);
  for (const Value& string : strings) {
    if (&string != strings.data()) joined += separator;
    joined += string.text();
  }
  return Value::string(joined);
}

Value concat(CallContext& /*context*/, Arguments values) {
  Items strings;
  strings.reserve(values.size());
  for (const Value& value : values) {
    if (value.is(Kind::Iri)) return Value::error("an IRI is not a string; use STR");
    strings.push_back(cast(value, Kind::String));
    if (!strings.back().is_bound()) return strings.back();
  }
  return join(strings, "");
}

Value string_join(CallContext& /*context*/, Arguments arguments) {
  if (const char* cause = Parameter<String>::refusal(arguments.back())) return Value::error(cause);
  return join(arguments.first(arguments.size() - 1), arguments.back().text());
}

/// XPath joins a sequence, for which a list stands.
Value sequence_join(CallContext& context, Arguments arguments) {
  if (arguments.size() != 2 || !arguments[0].is(Kind::List)) return string_join(context, arguments);
  if (const char* cause = Parameter<String>::refusal(arguments[1])) return Value::error(cause);
  return join(items_of(arguments[0]), arguments[1].text());
}

std::size_t string_length(OptionalString text) { return count_code_points(text.value_or("")); }

Value normalize(String text, OptionalString form) {
  const std::string name = upper_case(collapse_whitespace(form.value_or("NFC")));
  if (name.empty()) return Value::string(text);
  const auto normalized = normalize_unicode(text, name);
  return normalized ? to_result(*normalized) : Value::error("the form is not NFC, NFD, NFKC or NFKD");
}

Value compare(const Collation& collation, String a, String b) {
  const auto order = collation.compare(a, b);
  return Value::integer(order < 0 ? -1 : (order > 0 ? 1 : 0));
}

bool contains(const Collation& collation, String text, String part) {
  return collation.find(text, part).has_value();
}
bool starts_with(const Collation& collation, String text, String part) {
  return collation.starts_with(text, part);
}
bool ends_with(const Collation& collation, String text, String part) {
  return collation.ends_with(text, part);
}

String before(const Collation& collation, String text, String part) {
  const auto found = collation.find(text, part);
  return found ? text.substr(0, found->begin) : "";
}

String after(const Collation& collation, String text, String part) {
  const auto found = collation.find(text, part);
  return found ? text.substr(found->end) : "";
}

template <auto operation>
Value collated(CallContext& context, String a, String b, OptionalString name) {
  const Collation* collation = name ? context.collation(*name) : &code_point_collation();
  return collation != nullptr ? to_result(operation(*collation, a, b))
                              : Value::error("the collation is not known");
}

Value matches(CallContext& context, String text, String pattern, OptionalString flags) {
  return context.regex(pattern, flags.value_or("")).matches(text);
}

Value replace(CallContext& context, String text, String pattern, String replacement, OptionalString flags) {
  return context.regex(pattern, flags.value_or("")).replace(text, replacement);
}

Value tokenize(CallContext& context, String text, String pattern, OptionalString flags) {
  return context.regex(pattern, flags.value_or("")).split(text);
}

Value with_tag(String text, String tag) {
  if (!tag.empty() && !is_language_tag(tag)) return Value::error("the language tag is ill-formed");
  return Value::lang_string(text, tag);
}

Value with_optional_tag(String text, OptionalString tag) { return with_tag(text, tag.value_or("")); }
String without_tag(String text) { return text; }
String string_of(Text text) { return text.value.text(); }
String tag_of(Text text) { return text.value.language(); }
std::size_t text_length(Text text) { return count_code_points(text.value.text()); }
std::size_t optional_text_length(std::optional<Text> text) { return text ? text_length(*text) : 0; }
bool in_range(Text text, String range) { return matches_extended_range(text.value.language(), range); }

Value compare_texts(CallContext& context, Text a, Text b, OptionalString collation) {
  if (a.value.language() != b.value.language()) return Value::error("the language tags differ");
  return collated<compare>(context, a.value.text(), b.value.text(), collation);
}

// clang-format off
constexpr Row rows[] = {
  {"func:compare fn:compare", typed<collated<compare>>, "-1, 0 or 1, as the first string sorts before, with or after the second, under an optional collation.", R"("Äpfel", "Birnen", "http://www.w3.org/2013/collation/UCA?lang=de")", "-1"},
  {"func:concat fn:concat", variadic(1, concat), "The values cast to strings and joined.", R"("gate ", 12)", R"("gate 12")"},
  {"func:string-join", variadic(2, string_join), "The strings joined, with the last argument between them.", R"("usr", "lib", "/")", R"("usr/lib")"},
  {"fn:string-join", variadic(2, sequence_join), "As func:string-join; the strings may also come as one list.", R"(func:make-list("usr", "lib"), "/")", R"("usr/lib")"},
  {"func:substring fn:substring", typed<substring>, "The characters from a position, counted from 1, and at most a given number of them.", R"("harbour", 4, 3)", R"("bou")"},
  {"func:string-length fn:string-length", typed<string_length>, "The number of characters.", R"("fjörd")", "5"},
  {"func:upper-case fn:upper-case", typed<upper_case>, "The string in upper case.", R"("Maß")", R"("MASS")"},
  {"func:lower-case fn:lower-case", typed<lower_case>, "The string in lower case.", R"("ÉCOLE")", R"("école")"},
  {"func:encode-for-uri fn:encode-for-uri", typed<encode_for_uri>, "Percent-encodes all but the unreserved characters.", R"("1/2 €")", R"("1%2F2%20%E2%82%AC")"},
  {"func:iri-to-uri fn:iri-to-uri", typed<iri_to_uri>, "Percent-encodes the characters that a URI may not have.", R"("1/2 €")", R"("1/2%20%E2%82%AC")"},
  {"func:escape-html-uri fn:escape-html-uri", typed<escape_html_uri>, "Percent-encodes all but printable ASCII.", R"("1/2 €")", R"("1/2 %E2%82%AC")"},
  {"func:substring-before fn:substring-before", typed<collated<before>>, "What precedes the first occurrence of the second string, under an optional collation.", R"("key=value", "=")", R"("key")"},
  {"func:substring-after fn:substring-after", typed<collated<after>>, "What follows the first occurrence of the second string, under an optional collation.", R"("key=value", "=")", R"("value")"},
  {"func:replace fn:replace", typed<replace>.checked_by(regex_flaw<RegexUse::Replace>), "The string with every match of a regular expression replaced.", R"("banana", "an", "[$0]")", R"("b[an][an]a")"},
  {"pred:contains fn:contains", typed<collated<contains>>, "Whether the first string contains the second, under an optional collation.", R"("Résumé", "SUME", "http://www.w3.org/2013/collation/UCA?strength=primary")", "true"},
  {"pred:starts-with fn:starts-with", typed<collated<starts_with>>, "Whether the first string starts with the second, under an optional collation.", R"("harbour", "har")", "true"},
  {"pred:ends-with fn:ends-with", typed<collated<ends_with>>, "Whether the first string ends with the second, under an optional collation.", R"("harbour", "our")", "true"},
  {"pred:matches fn:matches", typed<matches>.checked_by(regex_flaw<RegexUse::Match>), "Whether a regular expression, with optional flags, matches in the string.", R"("rhythm", "^[a-z-[aeiou]]+$")", "true"},
  {"fn:tokenize", typed<tokenize>.checked_by(regex_flaw<RegexUse::Split>), "The list of the strings between the matches of a regular expression.", R"("a, b", ", *")", R"x("(\"a\" \"b\")"^^dt:list)x"},
  {"fn:normalize-space", typed<collapse_whitespace>, "The string with single spaces between its words, and none around them.", R"(" arctic   tern ")", R"("arctic tern")"},
  {"fn:normalize-unicode", typed<normalize>, "The string in a Unicode normalization form, NFC by default.", R"("ﬁn", "NFKC")", R"("fin")"},
  {"fn:translate", typed<translate>, "Swaps each character of the second string for its counterpart in the third, or drops it.", R"("1.234,5", ",.", ".")", R"("1234.5")"},

  {"func:PlainLiteral-from-string-lang", typed<with_optional_tag>, "The string with a language tag; an empty or missing tag adds none.", R"("hus", "sv")", R"("hus"@sv)"},
  {"func:text-from-string-lang", typed<with_tag>, "The string with a language tag; an empty tag adds none.", R"("hus", "sv")", R"("hus"@sv)"},
  {"func:text-from-string", typed<without_tag>, "The string as a text without a language tag.", R"("hus")", R"("hus")"},
  {"func:string-from-PlainLiteral func:string-from-text", typed<string_of>, "The text without its language tag.", R"("hus"@sv)", R"("hus")"},
  {"func:lang-from-PlainLiteral func:lang-from-text", typed<tag_of>, "The language tag in lower case, or an empty string.", R"("casa"@pt-BR)", R"("pt-br")"},
  {"func:PlainLiteral-compare func:text-compare", typed<compare_texts>, "As func:compare, for two texts with the same language tag.", R"("hus"@sv, "bil"@sv)", "1"},
  {"func:PlainLiteral-length", typed<text_length>, "The number of characters, without the language tag.", R"("hus"@sv)", "3"},
  {"func:text-length", typed<optional_text_length>, "The number of characters, without the language tag; 0 without an argument.", R"("hus"@sv)", "3"},
  {"pred:matches-language-range", typed<in_range>, "Whether the text's language tag falls in an extended range of RFC 4647.", R"("kuća"@sr-Latn-RS, "*-RS")", "true"},
};
// clang-format on

}  // namespace

void add_strings(Registry& registry) { add_rows(registry, rows); }

}  // namespace rasqal_ext
