#pragma once

#include <string>
#include <string_view>
#include <unordered_map>

#include "datatypes/value.h"
#include "ldscript/syntax/lexer.h"
#include "ldscript/syntax/parser.h"

namespace rasqal_ext::syntax {

/// The prefixes that the `ldscript` language knows without a declaration.
const Prefixes& predeclared_prefixes();

/// Reads PREFIX and BASE declarations, IRIs and literals as SPARQL writes them.
class TermParser : public TokenStream {
 public:
  TermParser(std::string_view text, std::string_view base_iri, const Prefixes& predeclared = {},
             KeywordSize keyword_size = nullptr);

  /// As if the text began with them.
  void declare(const Prefixes& prefixes);
  /// Any number of declarations.
  void parse_prologue();
  bool at_iri() const { return at(TokenKind::Iri) || at(TokenKind::PrefixedName); }
  bool at_literal() const { return at(TokenKind::String) || peek().is_number() || at("true") || at("false"); }
  /// Expanded and resolved.
  std::string parse_iri();
  Value parse_literal();
  /// The literal whose first token has been taken.
  Value finish_literal(const Token& token);
  /// An IRI or a literal.
  Value parse_constant();

  /// The IRI that an Iri or PrefixedName token stands for.
  std::string expand(const Token& token) const;
  const std::string& base_iri() const { return base_iri_; }
  const Prefixes& declared_prefixes() const { return declared_; }

 private:
  std::string base_iri_;
  Prefixes declared_;
  std::unordered_map<std::string, std::string> namespaces_;
};

}  // namespace rasqal_ext::syntax
