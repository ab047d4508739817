#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "datatypes/failure.h"
#include "plugin/documents/byte_source.h"

namespace rasqal_ext::documents::turtle {

enum class Dialect {
  NTriples,
  NQuads,
  Turtle,
  TriG,
  TurtleByName,  ///< TriG from its first named graph on, since that is often saved as .ttl
  Any,           ///< TriG, and statements of N-Quads
  Tsv,           ///< the terms of SPARQL results, where a tab is a Symbol
};

constexpr bool is_line_based(Dialect dialect) {
  return dialect == Dialect::NTriples || dialect == Dialect::NQuads;
}

struct Token {
  enum class Type {
    End,
    LineEnd,  ///< only where the dialect is line-based, or TSV
    Comment,  ///< leaves the lexer only in TSV, which has none
    Invalid,  ///< its text says why
    Iri,
    PrefixedName,
    Blank,
    String,
    AtWord,
    Word,
    Integer,
    Decimal,
    Double,
    Symbol,
  };

  Type type = Type::End;
  /// Without its delimiters and escapes.
  std::string_view text;
};

/// Cuts a stream into tokens. It holds one chunk of the text, or one token if that is longer.
class Lexer {
 public:
  /// Raptor lets a string of N-Triples go on in the next line, which `joins_lines` allows too.
  Lexer(ByteSource source, Dialect dialect, bool joins_lines, Place start = {1, 1});
  /// Reads the text where it lies.
  Lexer(const std::string& text, Dialect dialect, bool joins_lines);

  /// It holds until the next call to `advance`.
  const Token& token() const { return token_; }
  void advance();
  /// Drops so many bytes of `after_token` first.
  void advance_past(std::size_t count) {
    next_ += count;
    advance();
  }
  /// Drops what is left of the token's line, so that the token is the line's end.
  void skip_line();

  /// The text from the token on, as far as it has been read: at least a few bytes beyond the token.
  std::string_view ahead() const { return {start_, end_}; }
  std::string_view spelling() const { return {start_, next_}; }
  /// A zero byte follows it.
  std::string_view after_token() const { return {next_, end_}; }
  /// Of the token, or of the fault in it.
  Place place() const;

 private:
  using Type = Token::Type;

  void read_more();
  Token scan();
  Token scan_iri();
  Token scan_string();
  bool at_joined_line() const;
  Token scan_number();
  Token scan_blank();
  Token scan_name();
  Token scan_local_name();
  void skip_name_characters(unsigned classes);
  /// Null, or what is wrong with the escape.
  const char* unescape(bool is_in_iri);
  std::optional<char32_t> scan_code_point();
  /// From `copied` up to the next byte, after what has been unescaped.
  std::string_view text_from(const char* copied);
  Token invalid(const char* where, std::string why);

  ByteSource source_;
  Dialect dialect_;
  bool joins_lines_;
  std::string buffer_;
  bool has_ended_ = false;
  Place buffer_place_{1, 1};
  /// All are in the buffer, which a zero byte follows.
  const char* first_;
  const char* start_;
  const char* next_;
  const char* end_;
  const char* fault_ = nullptr;
  std::string unescaped_;
  Token token_;
};

}  // namespace rasqal_ext::documents::turtle
