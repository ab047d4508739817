// SPARQL 1.1 sections 17.4.3 and 17.4.6. Unlike XPath's, these functions take and keep language tags.
#include <openssl/evp.h>

#include <array>

#include "datatypes/binary.h"
#include "datatypes/utf8.h"
#include "functions/collation.h"
#include "functions/regex.h"
#include "functions/tables.h"
#include "functions/text.h"

namespace rasqal_ext {
namespace {

using Flags = std::optional<std::string_view>;

/// Stock Rasqal and most other engines hand the pattern to a library in Perl's tradition.
constexpr RegexDialect dialect = RegexDialect::Extended;

Value tagged_like(Text model, std::string_view text) {
  require_string(text.size());
  return Value::lang_string(text, model.value.language());
}

std::size_t length(Text text) { return count_code_points(text.value.text()); }
Value substr(Text text, double start, std::optional<double> count) {
  return tagged_like(text, substring(text.value.text(), start, count));
}
Value ucase(Text text) { return tagged_like(text, upper_case(text.value.text())); }
Value lcase(Text text) { return tagged_like(text, lower_case(text.value.text())); }
std::string encode(Text text) { return encode_for_uri(text.value.text()); }

Value starts(Text text, std::string_view part) { return Value::boolean(text.value.text().starts_with(part)); }
Value ends(Text text, std::string_view part) { return Value::boolean(text.value.text().ends_with(part)); }
Value contains(Text text, std::string_view part) {
  return Value::boolean(find_bytes(text.value.text(), part) != std::string_view::npos);
}

Value before(Text text, std::string_view part) {
  const std::size_t start = find_bytes(text.value.text(), part);
  return start != std::string_view::npos ? tagged_like(text, text.value.text().substr(0, start))
                                         : empty_string();
}

Value after(Text text, std::string_view part) {
  const std::size_t start = find_bytes(text.value.text(), part);
  return start != std::string_view::npos ? tagged_like(text, text.value.text().substr(start + part.size()))
                                         : empty_string();
}

template <Value (*search)(Text, std::string_view)>
Value if_compatible(Text text, Text part) {
  if (part.value.is(Kind::LangString) && part.value.language() != text.value.language()) {
    return Value::error("the second argument has a language tag that the first lacks");
  }
  return search(text, part.value.text());
}

Value concat(CallContext& /*context*/, Arguments parts) {
  std::size_t size = 0;
  std::string_view language = parts.empty() ? "" : parts.front().language();
  for (const Value& part : parts) {
    if (const char* cause = Parameter<Text>::refusal(part)) return Value::error(cause);
    size += part.text().size();
    if (part.language() != language) language = {};
  }
  require_string(size);
  std::string joined;
  joined.reserve(size);
  for (const Value& part : parts) joined += part.text();
  return Value::lang_string(joined, language);
}

Value regex(CallContext& context, Text text, std::string_view pattern, Flags flags) {
  return context.regex(pattern, flags.value_or(""), dialect).matches(text.value.text());
}

Value replace(CallContext& context, Text text, std::string_view pattern, std::string_view replacement,
              Flags flags) {
  const Value replaced =
      context.regex(pattern, flags.value_or(""), dialect).replace(text.value.text(), replacement);
  return replaced.is_bound() && text.value.is(Kind::LangString) ? tagged_like(text, replaced.text())
                                                                : replaced;
}

template <const EVP_MD* (*algorithm)()>
Value digest(std::string_view text) {
  std::array<unsigned char, EVP_MAX_MD_SIZE> octets{};
  unsigned size = 0;
  if (EVP_Digest(text.data(), text.size(), octets.data(), &size, algorithm(), nullptr) != 1) {
    return Value::error("OpenSSL does not offer this digest");
  }
  return Value::string(lower_case(to_hex({reinterpret_cast<const char*>(octets.data()), size})));
}

// clang-format off
constexpr Row rows[] = {
  {"rq:strlen", typed<length>, "The number of characters.", R"("fjörd"@sv)", "5"},
  {"rq:substr", typed<substr>, "The characters from a position, counted from 1, and at most a given number of them.", R"("harbour"@en, 4, 3)", R"("bou"@en)"},
  {"rq:ucase", typed<ucase>, "The text in upper case.", R"("Maß"@de)", R"("MASS"@de)"},
  {"rq:lcase", typed<lcase>, "The text in lower case.", R"("ÉCOLE")", R"("école")"},
  {"rq:strstarts", typed<if_compatible<starts>>, "Whether the first text starts with the second.", R"("harbour", "har")", "true"},
  {"rq:strends", typed<if_compatible<ends>>, "Whether the first text ends with the second.", R"("harbour", "our")", "true"},
  {"rq:contains", typed<if_compatible<contains>>, "Whether the first text contains the second.", R"("harbour", "rb")", "true"},
  {"rq:strbefore", typed<if_compatible<before>>, "What precedes the first occurrence of the second text.", R"("key=value", "=")", R"("key")"},
  {"rq:strafter", typed<if_compatible<after>>, "What follows the first occurrence of the second text.", R"("key=value", "=")", R"("value")"},
  {"rq:encode_for_uri", typed<encode>, "The text with all but unreserved characters percent-encoded.", R"("São Paulo")", R"("S%C3%A3o%20Paulo")"},
  {"rq:concat", variadic(0, concat), "The texts joined; a language tag that they all have is kept.", R"("sea"@en, "gull"@en)", R"("seagull"@en)"},
  {"rq:langmatches", typed<matches_basic_range>, "Whether a language tag falls in a basic range.", R"("pt-BR", "pt")", "true"},
  {"rq:regex", typed<regex>.checked_by(regex_flaw<RegexUse::Match, dialect>), "Whether a regular expression, with optional flags, matches in the text.", R"("Harbour", "^h.*r$", "i")", "true"},
  {"rq:replace", typed<replace>.checked_by(regex_flaw<RegexUse::Replace, dialect>), "The text with every match of a regular expression replaced.", R"x("17 May", "([0-9]+) (.+)", "$2 $1")x", R"("May 17")"},
  {"rq:md5", typed<digest<EVP_md5>>, "The MD5 digest in hexadecimal.", R"("tern")", R"("1ccb2c23242dcb980f1a8de7d4991484")"},
  {"rq:sha1", typed<digest<EVP_sha1>>, "The SHA-1 digest in hexadecimal.", R"("tern")", R"("1248b6971bde15615ca923f79f42aea32d73bd90")"},
  {"rq:sha224", typed<digest<EVP_sha224>>, "The SHA-224 digest in hexadecimal.", R"("tern")", R"("fc9d14627df2205cc3622598d75931738442b6da6a296b171308fb7b")"},
  {"rq:sha256", typed<digest<EVP_sha256>>, "The SHA-256 digest in hexadecimal.", R"("tern")", R"("77d1eefaf7e6e91b0f4d16b77fad6b483e7ba5f66f03ad5a08e64abc783fbc14")"},
  {"rq:sha384", typed<digest<EVP_sha384>>, "The SHA-384 digest in hexadecimal.", R"("tern")", R"("034ae41a9f09968addd27458edf6a667b883e85eee6cec0c7a2287adb6abe76cbb80b582a02ac071176a2664ada5f262")"},
  {"rq:sha512", typed<digest<EVP_sha512>>, "The SHA-512 digest in hexadecimal.", R"("tern")", R"("6c2f1b3bd9c5e0e73c6a49fa4fe31668d0fb8ae19619fc62be58159cdc18eeec29e2f30a8cb1becf52534601d5d3f688dcd485814b5cd756468f747021aedb4d")"},
};
// clang-format on

}  // namespace

void add_sparql_strings(Registry& registry) { add_rows(registry, rows); }

}  // namespace rasqal_ext
