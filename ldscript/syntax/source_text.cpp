#include "ldscript/syntax/source_text.h"

#include <unicode/uchar.h>

#include <algorithm>
#include <array>
#include <cstdio>

#include "datatypes/limits/current_query.h"
#include "datatypes/utf8.h"

namespace rasqal_ext::syntax {
namespace {

constexpr std::size_t bytes_around_caret = 70;

bool is_continuation(char byte) { return (static_cast<unsigned char>(byte) & 0xC0) == 0x80; }
bool is_line_end(char byte) { return byte == '\n' || byte == '\r'; }

/// Control characters and broken bytes would garble the terminal, or cut the message short.
std::string printable(std::string_view text) {
  std::string shown;
  for (std::size_t offset = 0; offset < text.size();) {
    const std::optional<char32_t> character = next_code_point(text, offset);
    if (!character) return shown + "\uFFFD";
    const auto code = static_cast<UChar32>(*character);
    const bool steers =
        u_charType(code) == U_CONTROL_CHAR || u_hasBinaryProperty(code, UCHAR_BIDI_CONTROL) != 0;
    append_code_point(shown, steers ? U' ' : *character);
  }
  return shown;
}

/// As a terminal shows it: a mark takes no column, and a wide character two.
std::size_t columns_of(std::string_view text) {
  std::size_t columns = 0;
  for (std::size_t offset = 0; offset < text.size();) {
    const auto code = static_cast<UChar32>(next_code_point(text, offset).value_or(' '));
    if ((U_GET_GC_MASK(code) & (U_GC_MN_MASK | U_GC_ME_MASK | U_GC_CF_MASK)) != 0) continue;
    const int width = u_getIntPropertyValue(code, UCHAR_EAST_ASIAN_WIDTH);
    columns += width == U_EA_WIDE || width == U_EA_FULLWIDTH ? 2 : 1;
  }
  return columns;
}

}  // namespace

Place PlaceCounter::advance_to(std::size_t offset) {
  for (; offset_ < std::min(offset, text_.size()); ++offset_) {
    const char byte = text_[offset_];
    if (byte == '\n' || (byte == '\r' && text_.substr(offset_, 2) != "\r\n")) {
      place_ = {place_.line + 1, 1};
    } else if (!is_continuation(byte)) {
      ++place_.column;
    }
  }
  return place_;
}

std::string excerpt(std::string_view text, std::size_t offset) {
  offset = std::min(offset, text.size());
  std::size_t begin = offset;
  while (begin > 0 && !is_line_end(text[begin - 1]) &&
         (offset - begin < bytes_around_caret || is_continuation(text[begin]))) {
    --begin;
  }
  std::size_t end = offset;
  while (end < text.size() && !is_line_end(text[end]) &&
         (end - offset < bytes_around_caret || is_continuation(text[end]))) {
    ++end;
  }
  const bool cut_before = begin > 0 && !is_line_end(text[begin - 1]);
  const bool cut_after = end < text.size() && !is_line_end(text[end]);
  const std::string before = (cut_before ? "  ..." : "  ") + printable(text.substr(begin, offset - begin));
  return before + printable(text.substr(offset, end - offset)) + (cut_after ? "...\n" : "\n") +
         std::string(columns_of(before), ' ') + "^";
}

std::string describe_unexpected(std::string_view spelling) {
  constexpr std::size_t longest_quote = 60;
  std::size_t first_size = 0;
  const char32_t first = next_code_point(spelling, first_size).value_or(0);
  if (first < ' ') return "a control character";
  if (spelling.size() > longest_quote) return "something else";
  std::array<char, 16> number{};
  if (first > '~' && first_size == spelling.size())
    std::snprintf(number.data(), number.size(), " (U+%04X)", unsigned{first});
  return "'" + std::string(spelling) + "'" + number.data();
}

std::string_view checked_text(std::string_view text) {
  current_budget().require(&Limits::query_bytes, text.size());
  constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
  if (text.starts_with(byte_order_mark)) text.remove_prefix(byte_order_mark.size());
  if (const std::size_t broken = first_invalid_utf8(text); broken != std::string_view::npos) {
    throw failure_at(text, broken, "the text is not valid UTF-8");
  }
  return text;
}

NestingLevel::NestingLevel(std::size_t& depth) : depth_(depth) {
  Budget& budget = current_budget();
  budget.require(&Limits::nesting, depth + 1);
  budget.check_stack();
  budget.tick();
  ++depth_;
}

}  // namespace rasqal_ext::syntax
