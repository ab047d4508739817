#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "datatypes/failure.h"
#include "ldscript/syntax/source_text.h"

namespace rasqal_ext::syntax {

enum class TokenKind {
  End,
  Word,          ///< a keyword, or a variable without `?`
  Variable,      ///< `?name` or `$name`
  Iri,           ///< not yet resolved
  PrefixedName,  ///< the prefix ends at the first colon
  BlankLabel,
  String,
  AtWord,  ///< a language tag or an annotation
  Integer,
  Decimal,
  Double,
  Symbol,  ///< `&&`, `||`, `!=`, `<=`, `>=`, `^^`, `==`, `!==` or any other single character
};

struct Token {
  TokenKind kind = TokenKind::End;
  std::string text;  ///< with escapes undone, and without quotes, brackets, `?`, `$`, `_:` or `@`
  std::size_t begin = 0;
  std::size_t end = 0;
  Place place;

  bool is(TokenKind wanted) const { return kind == wanted; }
  /// Whether this is that symbol, or that keyword in any case.
  bool is(std::string_view spelling) const;
  bool is_number() const { return kind >= TokenKind::Integer && kind <= TokenKind::Double; }
};

/// Of ASCII letters, as in keywords.
std::string lower_case(std::string text);

/// The size of the longest keyword that a word starts with; 0 for none.
using KeywordSize = std::size_t (*)(std::string_view word);

/// Cuts valid UTF-8 into the tokens of SPARQL 1.1, and skips C's comments too. A number includes its sign.
class Lexer {
 public:
  /// With `keyword_size`, a word that is keywords run together, such as `ORDERBY` or `LIMIT1`, is taken
  /// apart.
  Lexer(std::string_view text, KeywordSize keyword_size)
      : text_(text), keyword_size_(keyword_size), places_(text) {}

  /// Throws a Failure at a malformed token.
  Token next();

 private:
  struct Character {
    char32_t code = 0;
    std::size_t next = 0;  ///< the offset after it
  };

  char byte_at(std::size_t offset) const { return offset < text_.size() ? text_[offset] : '\0'; }
  /// Reads through a `\u` or `\U` escape.
  Character character_at(std::size_t offset) const;
  [[noreturn]] void fail(std::size_t offset, const std::string& message) const;

  void skip_blanks();
  TokenKind scan(std::string& out);
  bool scan_iri(std::string& out);
  void scan_string(std::string& out);
  std::optional<TokenKind> scan_number(std::string& out);
  void scan_at_word(std::string& out);
  void scan_plain_name(std::string& out);
  void scan_word(std::string& out);
  void scan_dotted_name(std::string& out, bool is_local_part);
  bool scan_prefix(std::string& out);

  std::string_view text_;
  KeywordSize keyword_size_;
  std::size_t offset_ = 0;
  /// No prefix starts before this offset. Without it, `x-x-x-...` would be scanned again and again.
  std::size_t no_prefix_before_ = 0;
  PlaceCounter places_;
};

/// A lexer with two tokens of lookahead, and the usual steps of a recursive descent.
class TokenStream {
 public:
  TokenStream(std::string_view text, KeywordSize keyword_size)
      : text_(text), lexer_(text, keyword_size), current_(lexer_.next()) {}

  std::string_view text() const { return text_; }
  const Token& peek() const { return current_; }
  const Token& peek_second();
  Token take();
  /// The offset at which the last token taken ends.
  std::size_t taken_until() const { return taken_until_; }

  bool at(std::string_view spelling) const { return current_.is(spelling); }
  bool at(TokenKind kind) const { return current_.is(kind); }
  bool accept(std::string_view spelling);
  void expect(std::string_view spelling);
  Token expect(TokenKind kind, std::string_view description);

  /// Throws "expected ..., found ..." at the next token.
  [[noreturn]] void fail_expecting(std::string_view description) const;
  [[noreturn]] void fail_at(std::size_t offset, const std::string& message) const;

 private:
  std::string_view text_;
  Lexer lexer_;
  Token current_;
  std::optional<Token> second_;
  std::size_t taken_until_ = 0;
};

}  // namespace rasqal_ext::syntax
