#include "ldscript/syntax/term_parser.h"

#include <algorithm>

#include "datatypes/iri.h"
#include "datatypes/vocabulary.h"

namespace rasqal_ext::syntax {
namespace {

Value number_value(const Token& number) {
  if (number.is(TokenKind::Integer)) return Value::literal(number.text, ns::xsd("integer"));
  return Value::literal(number.text, ns::xsd(number.is(TokenKind::Decimal) ? "decimal" : "double"));
}

}  // namespace

const Prefixes& predeclared_prefixes() {
  static const Prefixes prefixes = [] {
    // Corese's. They come first, since a later name for a namespace is preferred in output.
    Prefixes all{{"xsh", std::string(ns::sh.iri)},
                 {"sx", "http://www.w3.org/ns/shacl/function#"},
                 {"sr", "http://www.w3.org/ns/shacl/result#"},
                 {"cos", "http://www.inria.fr/acacia/corese#"}};
    for (const Namespace& known :
         {ns::rdf, ns::rdfs, ns::xsd, ns::owl,  ns::foaf, ns::sh,   ns::rq,   ns::dt,  ns::st, ns::xt,
          ns::us,  ns::dom,  ns::fn,  ns::math, ns::rif,  ns::func, ns::pred, ns::ext, ns::kg, ns::sp}) {
      all.emplace_back(known.prefix, known.iri);
    }
    return all;
  }();
  return prefixes;
}

TermParser::TermParser(std::string_view text, std::string_view base_iri, const Prefixes& predeclared,
                       KeywordSize keyword_size)
    : TokenStream(text, keyword_size),
      base_iri_(base_iri),
      namespaces_(predeclared.begin(), predeclared.end()) {}

void TermParser::declare(const Prefixes& prefixes) {
  for (const auto& [prefix, iri] : prefixes) {
    declared_.emplace_back(prefix, iri);
    namespaces_[prefix] = iri;
  }
}

void TermParser::parse_prologue() {
  const auto parse_reference = [&] { return expand(expect(TokenKind::Iri, "an IRI in angle brackets")); };
  while (true) {
    if (accept("BASE")) {
      base_iri_ = parse_reference();
    } else if (accept("PREFIX")) {
      if (!at(TokenKind::PrefixedName) || peek().text.find(':') + 1 != peek().text.size()) {
        fail_expecting("a prefix that ends with ':'");
      }
      std::string prefix = take().text;
      prefix.pop_back();
      declare({{prefix, parse_reference()}});
    } else {
      return;
    }
  }
}

std::string TermParser::expand(const Token& token) const {
  if (token.is(TokenKind::Iri)) return base_iri_.empty() ? token.text : resolve_iri(base_iri_, token.text);
  const std::size_t colon = token.text.find(':');
  const std::string prefix = token.text.substr(0, colon);
  if (const auto found = namespaces_.find(prefix); found != namespaces_.end()) {
    return std::string(found->second).append(token.text, colon + 1);
  }
  std::string message = "the prefix '" + prefix + ":' is not declared";
  const Prefixes& usual = predeclared_prefixes();
  if (const auto known = std::ranges::find(usual, prefix, &Prefixes::value_type::first);
      known != usual.end()) {
    message += "; add PREFIX " + prefix + ": <" + known->second + ">";
  }
  fail_at(token.begin, message);
}

std::string TermParser::parse_iri() {
  if (!at_iri()) fail_expecting("an IRI");
  return expand(take());
}

Value TermParser::parse_literal() {
  if (!at_literal()) fail_expecting("a literal");
  return finish_literal(take());
}

Value TermParser::finish_literal(const Token& token) {
  if (token.is(TokenKind::Word)) return Value::boolean(token.is("true"));
  // Stock Rasqal takes a datatype after a number too.
  if (accept("^^")) return Value::literal(token.text, parse_iri());
  if (token.is_number()) return number_value(token);
  return at(TokenKind::AtWord) ? Value::lang_string(token.text, take().text) : Value::string(token.text);
}

Value TermParser::parse_constant() {
  if (at_iri()) return Value::iri(parse_iri());
  if (!at_literal()) fail_expecting("an IRI or a literal");
  return parse_literal();
}

}  // namespace rasqal_ext::syntax
