#include "ldscript/syntax/lexer.h"

#include <absl/strings/ascii.h>

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <utility>

#include "datatypes/string_types.h"
#include "datatypes/utf8.h"

namespace rasqal_ext::syntax {
namespace {

bool is_digit(char32_t code) { return code >= '0' && code <= '9'; }
bool is_digit(char byte) { return byte >= '0' && byte <= '9'; }
bool is_hex_digit(char byte) { return absl::ascii_isxdigit(static_cast<unsigned char>(byte)); }
bool is_one_of(char32_t code, std::string_view ascii) {
  return code < 0x80 && ascii.find(static_cast<char>(code)) != std::string_view::npos;
}

/// PN_CHARS_BASE, which beyond ASCII is what may start an XML name.
bool is_letter(char32_t code) {
  if (code < 0x80) return absl::ascii_isalpha(static_cast<unsigned char>(code));
  return std::ranges::any_of(name_start_characters(),
                             [&](CodePointRange range) { return range.first <= code && code <= range.last; });
}

bool starts_name(char32_t code) { return is_letter(code) || code == '_' || is_digit(code); }

bool continues_name(char32_t code) {
  return starts_name(code) || code == 0xB7 || (code >= 0x300 && code <= 0x36F) || code == 0x203F ||
         code == 0x2040;
}

bool is_allowed_in_iri(char32_t code) { return code > ' ' && !is_one_of(code, "<>\"{}|^`\\"); }

}  // namespace

std::string lower_case(std::string text) {
  for (char& byte : text) byte = absl::ascii_tolower(static_cast<unsigned char>(byte));
  return text;
}

bool Token::is(std::string_view spelling) const {
  return (kind == TokenKind::Word || kind == TokenKind::Symbol) &&
         std::ranges::equal(text, spelling, [](unsigned char a, unsigned char b) {
           return absl::ascii_tolower(a) == absl::ascii_tolower(b);
         });
}

Token Lexer::next() {
  const std::size_t previous_end = offset_;
  skip_blanks();
  Token token;
  // A text that stops too early is best pointed at just after its last token.
  token.begin = offset_ < text_.size() ? offset_ : previous_end;
  token.place = places_.advance_to(token.begin);
  if (offset_ < text_.size()) token.kind = scan(token.text);
  token.end = offset_;
  return token;
}

void Lexer::fail(std::size_t offset, const std::string& message) const {
  throw failure_at(text_, offset, "syntax error: " + message);
}

Lexer::Character Lexer::character_at(std::size_t offset) const {
  const auto byte = static_cast<unsigned char>(byte_at(offset));
  if (byte >= 0x80) {
    const char32_t code = next_code_point(text_, offset).value_or(0xFFFD);
    return {code, offset};
  }
  if (byte != '\\' || (byte_at(offset + 1) != 'u' && byte_at(offset + 1) != 'U')) return {byte, offset + 1};

  const std::size_t length = byte_at(offset + 1) == 'u' ? 4 : 8;
  const std::string_view digits = text_.substr(offset + 2, length);
  if (digits.size() != length || !std::ranges::all_of(digits, is_hex_digit)) {
    fail(offset, "this escape needs " + std::to_string(length) + " hexadecimal digits");
  }
  std::uint32_t code = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), code, 16);
  if (code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF)) fail(offset, "this escape is not a character");
  return {code, offset + 2 + length};
}

void Lexer::skip_blanks() {
  while (offset_ < text_.size()) {
    const Character character = character_at(offset_);
    const std::string_view rest = text_.substr(offset_);
    if (character.code == '#' || rest.starts_with("//")) {
      offset_ = std::min(text_.find_first_of("\r\n", offset_), text_.size());
    } else if (rest.starts_with("/*")) {
      const std::size_t end = rest.find("*/", 2);
      if (end == std::string_view::npos) fail(offset_, "this comment is never closed");
      offset_ += end + 2;
    } else if (is_one_of(character.code, " \t\r\n")) {
      offset_ = character.next;
    } else {
      return;
    }
  }
}

TokenKind Lexer::scan(std::string& out) {
  const auto [first, after_first] = character_at(offset_);
  if (first == '<' && scan_iri(out)) {
    // No IRI starts so, and stock Rasqal reads `<_:b>` as `_:b`.
    if (!out.starts_with("_:") || out.size() == 2) return TokenKind::Iri;
    out.erase(0, 2);
    return TokenKind::BlankLabel;
  }
  if (text_[offset_] == '"' || text_[offset_] == '\'') {
    scan_string(out);
    return TokenKind::String;
  }
  if ((first == '?' || first == '$') && starts_name(character_at(after_first).code)) {
    offset_ = after_first;
    scan_plain_name(out);
    return TokenKind::Variable;
  }
  if (first == '@' && absl::ascii_isalpha(static_cast<unsigned char>(byte_at(after_first)))) {
    offset_ = after_first;
    scan_at_word(out);
    return TokenKind::AtWord;
  }
  if (first == '_' && byte_at(after_first) == ':') {
    offset_ = after_first + 1;
    scan_dotted_name(out, false);
    if (out.empty()) fail(offset_, "expected a blank node label after '_:'");
    return TokenKind::BlankLabel;
  }
  if (const std::optional<TokenKind> number = scan_number(out)) return *number;
  if ((first == ':' || is_letter(first)) && scan_prefix(out)) {
    scan_dotted_name(out, true);
    return TokenKind::PrefixedName;
  }
  if (is_letter(first) || first == '_') {
    scan_word(out);
    return TokenKind::Word;
  }
  append_code_point(out, first);
  offset_ = after_first;
  const char second = byte_at(offset_);
  if ((is_one_of(first, "!<>=") && second == '=') || (is_one_of(first, "&|^") && second == out[0])) {
    out += text_[offset_++];
  }
  if (out == "!=" && byte_at(offset_) == '=') out += text_[offset_++];
  return TokenKind::Symbol;
}

/// False, with nothing consumed, when the `<` is an operator.
bool Lexer::scan_iri(std::string& out) {
  Character character = character_at(character_at(offset_).next);
  for (; is_allowed_in_iri(character.code); character = character_at(character.next)) {
    append_code_point(out, character.code);
  }
  if (character.code != '>') {
    out.clear();
    return false;
  }
  offset_ = character.next;
  return true;
}

void Lexer::scan_string(std::string& out) {
  const std::size_t start = offset_;
  const char mark = text_[start];
  const bool is_long = byte_at(start + 1) == mark && byte_at(start + 2) == mark;
  const std::string_view quotes = text_.substr(start, is_long ? 3 : 1);
  offset_ += quotes.size();
  while (byte_at(offset_) != mark || !text_.substr(offset_).starts_with(quotes)) {
    const char byte = byte_at(offset_);
    if (offset_ >= text_.size() || (!is_long && (byte == '\n' || byte == '\r'))) {
      fail(start, "this string is never closed");
    }
    constexpr std::string_view escapes = "tbnrf\"'\\";
    constexpr std::string_view meanings = "\t\b\n\r\f\"'\\";
    if (byte != '\\') {
      out += text_[offset_++];
    } else if (const std::size_t known = escapes.find(byte_at(offset_ + 1)); known != escapes.npos) {
      out += meanings[known];
      offset_ += 2;
    } else {
      const Character character = character_at(offset_);
      if (character.next == offset_ + 1) fail(offset_, R"(unknown escape; a backslash is written \\)");
      append_code_point(out, character.code);
      offset_ = character.next;
    }
  }
  offset_ += quotes.size();
}

std::optional<TokenKind> Lexer::scan_number(std::string& out) {
  const auto after_sign = [&](std::size_t at) {
    return byte_at(at) == '+' || byte_at(at) == '-' ? at + 1 : at;
  };
  const auto after_digits = [&](std::size_t at) {
    while (is_digit(byte_at(at))) ++at;
    return at;
  };
  const auto has_exponent = [&](std::size_t at) {
    return (byte_at(at) == 'e' || byte_at(at) == 'E') && is_digit(byte_at(after_sign(at + 1)));
  };

  std::size_t end = after_digits(after_sign(offset_));
  const bool has_whole_part = end > after_sign(offset_);
  TokenKind kind = TokenKind::Integer;
  if (byte_at(end) == '.' && (is_digit(byte_at(end + 1)) || (has_whole_part && has_exponent(end + 1)))) {
    kind = TokenKind::Decimal;
    end = after_digits(end + 1);
  } else if (!has_whole_part) {
    return std::nullopt;
  }
  if (has_exponent(end)) {
    kind = TokenKind::Double;
    end = after_digits(after_sign(end + 1));
  }
  out = text_.substr(offset_, end - offset_);
  offset_ = end;
  return kind;
}

void Lexer::scan_at_word(std::string& out) {
  const auto is_alphanumeric = [&](std::size_t at) {
    return absl::ascii_isalnum(static_cast<unsigned char>(byte_at(at)));
  };
  while (absl::ascii_isalpha(static_cast<unsigned char>(byte_at(offset_)))) out += text_[offset_++];
  while (byte_at(offset_) == '-' && is_alphanumeric(offset_ + 1)) {
    do out += text_[offset_++];
    while (is_alphanumeric(offset_));
  }
}

void Lexer::scan_plain_name(std::string& out) {
  for (Character next = character_at(offset_); continues_name(next.code); next = character_at(offset_)) {
    append_code_point(out, next.code);
    offset_ = next.next;
  }
}

void Lexer::scan_word(std::string& out) {
  const std::size_t start = offset_;
  scan_plain_name(out);
  if (keyword_size_ == nullptr || offset_ - start != out.size()) return;
  const std::size_t first = keyword_size_(out);
  if (first == 0) return;
  // Any other word stays whole, for the sake of the message about it.
  for (std::string_view rest = std::string_view(out).substr(first);
       !rest.empty() && !is_digit(rest.front());) {
    const std::size_t size = keyword_size_(rest);
    if (size == 0) return;
    rest.remove_prefix(size);
  }
  out.resize(first);
  offset_ = start + out.size();
}

/// A blank node label or the local part of a prefixed name. Neither ends with a dot.
void Lexer::scan_dotted_name(std::string& out, bool is_local_part) {
  const std::size_t start = offset_;
  std::size_t size_before_dots = out.size();
  for (std::size_t at = start;;) {
    auto [code, next] = character_at(at);
    const bool is_dot = code == '.';
    if (is_local_part && code == '\\' && is_one_of(character_at(next).code, "_~.-!$&'()*+,;=/?#@%")) {
      code = character_at(next).code;
      next = character_at(next).next;
    } else if (is_local_part && code == '%') {
      if (!is_hex_digit(byte_at(next)) || !is_hex_digit(byte_at(next + 1))) break;
    } else if (!is_local_part || code != ':') {
      if (at == start ? !starts_name(code) : !(continues_name(code) || code == '-' || is_dot)) break;
    }
    append_code_point(out, code);
    at = next;
    if (!is_dot) {
      offset_ = at;
      size_before_dots = out.size();
    }
  }
  out.resize(size_before_dots);
}

/// Takes a prefix and its colon, or nothing.
bool Lexer::scan_prefix(std::string& out) {
  if (offset_ < no_prefix_before_) return false;
  std::size_t at = offset_;
  Character character = character_at(at);
  for (; continues_name(character.code) || character.code == '-' || character.code == '.';
       character = character_at(at)) {
    append_code_point(out, character.code);
    at = character.next;
  }
  if (character.code != ':' || out.ends_with('.')) {
    no_prefix_before_ = at;
    out.clear();
    return false;
  }
  out += ':';
  offset_ = character.next;
  return true;
}

const Token& TokenStream::peek_second() {
  if (!second_) second_ = lexer_.next();
  return *second_;
}

Token TokenStream::take() {
  taken_until_ = current_.end;
  Token taken = std::exchange(current_, second_ ? std::move(*second_) : lexer_.next());
  second_.reset();
  return taken;
}

bool TokenStream::accept(std::string_view spelling) {
  if (!at(spelling)) return false;
  take();
  return true;
}

void TokenStream::expect(std::string_view spelling) {
  if (!accept(spelling)) fail_expecting("'" + std::string(spelling) + "'");
}

Token TokenStream::expect(TokenKind kind, std::string_view description) {
  if (!at(kind)) fail_expecting(description);
  return take();
}

void TokenStream::fail_expecting(std::string_view description) const {
  const std::string_view spelling = text_.substr(current_.begin, current_.end - current_.begin);
  const std::string found = at(TokenKind::End)      ? "the end of the text"
                            : at(TokenKind::String) ? "a string"
                                                    : describe_unexpected(spelling);
  fail_at(current_.begin, "expected " + std::string(description) + ", found " + found);
}

void TokenStream::fail_at(std::size_t offset, const std::string& message) const {
  throw failure_at(text_, offset, "syntax error: " + message);
}

}  // namespace rasqal_ext::syntax
