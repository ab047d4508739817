#include "plugin/documents/turtle/lexer.h"

#include <absl/strings/ascii.h>
#include <unicode/utf16.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <utility>

#include "datatypes/binary.h"
#include "datatypes/iri.h"
#include "datatypes/lexical.h"
#include "datatypes/limits/current_query.h"
#include "datatypes/utf8.h"
#include "plugin/documents/text_reader.h"

namespace rasqal_ext::documents::turtle {
namespace {

using namespace std::string_view_literals;

/// No scan looks further than this beyond where it stops.
constexpr std::ptrdiff_t longest_lookahead = 32;

enum : unsigned {
  name_start = 1,
  name_part = 2,
  local_part = 4,
  iri_part = 8,
  odd_iri_part = 16,  ///< what N-Triples forbids in an IRI, but dumps have and Raptor reads
  string_part = 32,
  space = 64,
  space_in_tsv = 128,
};

constexpr std::array<unsigned char, 256> byte_classes = [] {
  std::array<unsigned char, 256> all{};
  for (unsigned byte = 1; byte < all.size(); ++byte) {
    const auto c = static_cast<char>(byte);
    const auto is_in = [c](std::string_view set) { return set.find(c) != std::string_view::npos; };
    unsigned classes = 0;
    if (is_ascii_letter(c) || byte >= 0x80) classes |= name_start | name_part;
    if (is_ascii_digit(c) || is_in("_-")) classes |= name_part;
    if (c == ':') classes |= local_part;
    if (byte > ' ' && !is_in("<>\"{}|^`\\")) classes |= iri_part;
    if (!is_in(" >\\\r\n")) classes |= odd_iri_part;
    if (!is_in("\"'\\\r\n")) classes |= string_part;
    if (is_in(" \t\v\f")) classes |= space;
    if (c == ' ') classes |= space_in_tsv;
    all[byte] = static_cast<unsigned char>(classes);
  }
  return all;
}();

bool is(unsigned classes, char c) { return (byte_classes[static_cast<unsigned char>(c)] & classes) != 0; }
bool is_one_of(std::string_view set, char c) { return set.find(c) != std::string_view::npos; }
bool is_line_end(char c) { return c == '\n' || c == '\r'; }
bool is_hex_digit(char c) { return absl::ascii_isxdigit(static_cast<unsigned char>(c)); }

const char* past(unsigned classes, const char* next) {
  while (is(classes, *next)) ++next;
  return next;
}

const char* past_digits(const char* next) {
  while (is_ascii_digit(*next)) ++next;
  return next;
}

const char* past_exponent(const char* next) {
  if (to_ascii_lower(*next) != 'e') return next;
  const char* digits = next + (is_one_of("+-", next[1]) ? 2 : 1);
  return is_ascii_digit(*digits) ? past_digits(digits) : next;
}

std::string describe_character(char c) {
  if (c == ' ') return "a space";
  return c > ' ' ? std::string{'\'', c, '\''} : "U+00" + to_hex({&c, 1});
}

constexpr std::string_view local_escapes = "_~.-!$&'()*+,;=/?#@%";

}  // namespace

Lexer::Lexer(ByteSource source, Dialect dialect, bool joins_lines, Place start)
    : source_(std::move(source)),
      dialect_(dialect),
      joins_lines_(joins_lines),
      buffer_place_(start),
      first_(buffer_.data()),
      start_(first_),
      next_(first_),
      end_(first_) {
  advance();
}

Lexer::Lexer(const std::string& text, Dialect dialect, bool joins_lines)
    : dialect_(dialect),
      joins_lines_(joins_lines),
      has_ended_(true),
      first_(text.c_str()),
      start_(first_),
      next_(first_),
      end_(first_ + text.size()) {
  advance();
}

void Lexer::advance() {
  const bool is_tsv = dialect_ == Dialect::Tsv;
  for (;;) {
    unescaped_.clear();
    start_ = next_ = past(is_tsv ? space_in_tsv : space, next_);
    token_ = scan();
    if (end_ - next_ < longest_lookahead && !has_ended_) {
      read_more();
    } else if (is_tsv ||
               (token_.type != Type::Comment && (token_.type != Type::LineEnd || is_line_based(dialect_)))) {
      break;
    }
  }
  const std::size_t offset = first_invalid_utf8(spelling());
  if (offset != std::string_view::npos)
    token_ = invalid(start_ + offset, invalid_utf8_message(start_[offset]));
}

void Lexer::skip_line() {
  while (token_.type != Type::LineEnd && token_.type != Type::End) {
    next_ = std::find_if(next_, end_, is_line_end);
    advance();
  }
}

Place Lexer::place() const {
  return place_after({first_, token_.type == Type::Invalid ? fault_ : start_}, buffer_place_);
}

/// Goes back to the start of the token, which may be longer than it seemed.
void Lexer::read_more() {
  const std::string_view done(first_, start_);
  buffer_place_ = place_after(done, buffer_place_);
  buffer_.erase(0, done.size());
  const std::size_t wanted = 2 * buffer_.size() + 1;
  while (buffer_.size() < wanted && !has_ended_) {
    current_budget().poll();
    const std::size_t kept = buffer_.size();
    buffer_.resize(kept + chunk_size);
    buffer_.resize(kept + source_(std::span(buffer_).subspan(kept)));
    has_ended_ = buffer_.size() == kept;
  }
  first_ = start_ = next_ = buffer_.data();
  end_ = start_ + buffer_.size();
}

Token Lexer::scan() {
  if (next_ == end_) return {Type::End};
  const char first = *next_;
  switch (first) {
    case '<': return scan_iri();
    case '"':
    case '\'': return scan_string();
    case '_': return scan_blank();
    case '\r':
    case '\n': next_ += first == '\r' && next_[1] == '\n' ? 2 : 1; return {Type::LineEnd};
    case '#': next_ = std::find_if(next_, end_, is_line_end); return {Type::Comment};
    case '@':
      do ++next_;
      while (is_ascii_alphanumeric(*next_) || is_one_of("-_", *next_));
      return {Type::AtWord, {start_ + 1, next_}};
    default: break;
  }
  if (is(name_start | local_part, first)) return scan_name();
  const char* digit = next_ + (is_one_of("+-", first) ? 1 : 0);
  if (is_ascii_digit(digit[*digit == '.' ? 1 : 0])) return scan_number();
  next_ += first == '^' && next_[1] == '^' ? 2 : 1;
  return {Type::Symbol, spelling()};
}

Token Lexer::scan_iri() {
  const bool is_lax = is_line_based(dialect_) || dialect_ == Dialect::Any || dialect_ == Dialect::Tsv;
  const unsigned allowed = is_lax ? odd_iri_part : iri_part;
  const char* copied = ++next_;
  if (*next_ == '<' || (*next_ == '=' && is_xml_space(next_[1]))) return {Type::Symbol, {start_, ++next_}};
  for (;;) {
    next_ = past(allowed, next_);
    if (*next_ == '>') break;
    if (next_ == end_ || is_line_end(*next_)) return invalid(start_, "the IRI has no closing '>'");
    if (*next_ != '\\') return invalid(next_, "an IRI cannot hold " + describe_character(*next_));
    const char* escape = next_;
    unescaped_.append(copied, next_);
    if (const char* fault = unescape(true)) return invalid(escape, fault);
    copied = next_;
  }
  const std::string_view text = text_from(copied);
  ++next_;
  return {Type::Iri, text};
}

Token Lexer::scan_string() {
  const char quote = *next_;
  const auto at_three_quotes = [&] { return next_[0] == quote && next_[1] == quote && next_[2] == quote; };
  const bool is_long = at_three_quotes();
  const std::ptrdiff_t quotes = is_long ? 3 : 1;
  const char* copied = next_ += quotes;
  if (is_line_based(dialect_) && (is_long || quote != '"'))
    return invalid(start_, "a string of N-Triples or N-Quads stands in one pair of double quotes");
  for (;;) {
    next_ = past(string_part, next_);
    if (is_long ? at_three_quotes() : *next_ == quote) break;
    if (next_ == end_ || (!is_long && is_line_end(*next_) && !at_joined_line()))
      return invalid(start_, "the string has no end");
    if (*next_ != '\\') {
      ++next_;
      continue;
    }
    const char* escape = next_;
    unescaped_.append(copied, next_);
    if (const char* fault = unescape(false)) return invalid(escape, fault);
    copied = next_;
  }
  const std::string_view text = text_from(copied);
  next_ += quotes;
  return {Type::String, text};
}

/// A line that starts as a statement shows that a quote is missing.
bool Lexer::at_joined_line() const {
  const std::string_view line(past(space, next_ + 1), end_);
  return joins_lines_ && !line.starts_with("_:") &&
         !(line.starts_with('<') && is_absolute_iri(line.substr(1)));
}

const char* Lexer::unescape(bool is_in_iri) {
  const char letter = next_[1];
  if (to_ascii_lower(letter) == 'u') {
    std::optional<char32_t> code = scan_code_point();
    if (!code) return "\\u takes four hexadecimal digits, and \\U eight";
    // Programs that count in UTF-16 write one character as two escapes.
    if (const std::optional<char32_t> low = U_IS_LEAD(*code) ? scan_code_point() : std::nullopt;
        low && U_IS_TRAIL(*low))
      code = U16_GET_SUPPLEMENTARY(*code, *low);
    if (U_IS_SURROGATE(*code)) return "the escape is half a surrogate pair, which is no character";
    if (*code > U'\U0010FFFF') return "the escape is beyond Unicode";
    if (is_in_iri && *code < 0x80 && is_one_of("\0 <>"sv, static_cast<char>(*code)))
      return "an IRI cannot hold this character, even as an escape";
    append_code_point(unescaped_, *code);
    return nullptr;
  }
  const std::size_t control = is_in_iri ? std::string_view::npos : "tbnrf"sv.find(letter);
  const bool is_standard = !is_in_iri && is_one_of("\"'\\", letter);
  // Raptor takes these too.
  const bool in_lines =
      (is_line_based(dialect_) || dialect_ == Dialect::Any) && is_one_of("<>{}|^`\"\\", letter);
  const bool in_turtle = !is_line_based(dialect_) && !is_in_iri && is_one_of(local_escapes, letter);
  if (control == std::string_view::npos && !is_standard && !in_lines && !in_turtle)
    return is_in_iri ? "an IRI has only the escapes \\u and \\U"
                     : "there is no such escape; a backslash is \\\\";
  unescaped_ += control != std::string_view::npos ? "\t\b\n\r\f"[control] : letter;
  next_ += 2;
  return nullptr;
}

std::optional<char32_t> Lexer::scan_code_point() {
  if (next_[0] != '\\' || to_ascii_lower(next_[1]) != 'u') return std::nullopt;
  const std::ptrdiff_t length = next_[1] == 'u' ? 6 : 10;
  std::uint32_t code = 0;
  if (end_ - next_ < length || std::from_chars(next_ + 2, next_ + length, code, 16).ptr != next_ + length)
    return std::nullopt;
  next_ += length;
  return code;
}

Token Lexer::scan_number() {
  Type type = Type::Integer;
  next_ = past_digits(next_ + (is_one_of("+-", *next_) ? 1 : 0));
  if (*next_ == '.' && (is_ascii_digit(next_[1]) || past_exponent(next_ + 1) != next_ + 1)) {
    type = Type::Decimal;
    next_ = past_digits(next_ + 1);
  }
  if (past_exponent(next_) != next_) type = Type::Double;
  next_ = past_exponent(next_);
  return {type, spelling()};
}

/// Dots belong to a name only if more of it follows.
void Lexer::skip_name_characters(unsigned classes) {
  for (;;) {
    const char* beyond = next_ = past(classes, next_);
    while (*beyond == '.') ++beyond;
    const bool is_escape = (classes & local_part) != 0 && is_one_of("%\\", *beyond);
    const bool may_go_on = beyond == end_ && !has_ended_;
    if (beyond == next_ || !(is(classes, *beyond) || is_escape || may_go_on)) return;
    next_ = beyond;
  }
}

Token Lexer::scan_blank() {
  if (*++next_ != ':') return {Type::Symbol, spelling()};
  ++next_;
  if (!is(name_part, *next_) || *next_ == '-') return invalid(start_, "a label must follow '_:'");
  skip_name_characters(name_part);
  if (*next_ == ':' && is_line_based(dialect_))
    return invalid(next_, "the label of a blank node cannot hold ':'");
  return {Type::Blank, {start_ + 2, next_}};
}

Token Lexer::scan_name() {
  skip_name_characters(name_part);
  if (*next_ != ':') return {Type::Word, spelling()};
  ++next_;
  return is_one_of("-.", *next_) ? Token{Type::PrefixedName, spelling()} : scan_local_name();
}

Token Lexer::scan_local_name() {
  for (const char* copied = start_;;) {
    skip_name_characters(name_part | local_part);
    if (*next_ == '%') {
      if (!is_hex_digit(next_[1]) || !is_hex_digit(next_[2]))
        return invalid(next_, "two hexadecimal digits must follow '%'");
      next_ += 3;
    } else if (*next_ == '\\') {
      if (!is_one_of(local_escapes, next_[1])) return invalid(next_, "a name has no such escape");
      unescaped_.append(copied, next_) += next_[1];
      copied = next_ += 2;
    } else {
      return {Type::PrefixedName, text_from(copied)};
    }
  }
}

std::string_view Lexer::text_from(const char* copied) {
  return unescaped_.empty() ? std::string_view(copied, next_) : unescaped_.append(copied, next_);
}

Token Lexer::invalid(const char* where, std::string why) {
  fault_ = where;
  unescaped_ = std::move(why);
  return {Type::Invalid, unescaped_};
}

}  // namespace rasqal_ext::documents::turtle
