#include "plugin/documents/terminal/characters.h"

#include <unicode/uchar.h>

#include <array>
#include <cstdio>
#include <optional>

#include "datatypes/utf8.h"
#include "plugin/documents/terminal/terminal.h"

namespace rasqal_ext::documents {
namespace {

constexpr UChar32 soft_hyphen = 0xAD;
constexpr UChar32 joiner = 0x200D;
constexpr UChar32 emoji_selector = 0xFE0F;

bool has(UChar32 character, UProperty property) { return u_hasBinaryProperty(character, property) != 0; }

bool steers(UChar32 character) {
  return (U_GET_GC_MASK(character) & (U_GC_CC_MASK | U_GC_ZL_MASK | U_GC_ZP_MASK)) != 0 ||
         has(character, UCHAR_BIDI_CONTROL);
}

std::size_t width_of(UChar32 character) {
  const int syllable_part = u_getIntPropertyValue(character, UCHAR_HANGUL_SYLLABLE_TYPE);
  const bool is_invisible = (U_GET_GC_MASK(character) & (U_GC_MN_MASK | U_GC_ME_MASK | U_GC_CF_MASK)) != 0;
  if ((is_invisible && character != soft_hyphen) || syllable_part == U_HST_VOWEL_JAMO ||
      syllable_part == U_HST_TRAILING_JAMO)
    return 0;
  const int kind = u_getIntPropertyValue(character, UCHAR_EAST_ASIAN_WIDTH);
  return kind == U_EA_WIDE || kind == U_EA_FULLWIDTH ? 2 : 1;
}

UChar32 take_character(std::string_view text, std::size_t& offset) {
  return static_cast<UChar32>(next_code_point(text, offset).value_or('?'));
}

/// Steps over a character with its marks, or a whole emoji, and gives its width.
std::size_t take_glyph(std::string_view text, std::size_t& offset) {
  const UChar32 first = take_character(text, offset);
  std::size_t width = first < 0x80 ? 1 : width_of(first);
  for (UChar32 last = first; offset < text.size() && static_cast<unsigned char>(text[offset]) >= 0x80;) {
    std::size_t end = offset;
    const UChar32 next = take_character(text, end);
    const bool is_flag =
        width == 1 && has(last, UCHAR_REGIONAL_INDICATOR) && has(next, UCHAR_REGIONAL_INDICATOR);
    const bool continues_emoji =
        has(first, UCHAR_EMOJI) &&
        (next == emoji_selector || (last == joiner && has(next, UCHAR_EXTENDED_PICTOGRAPHIC)) ||
         (has(last, UCHAR_EMOJI_MODIFIER_BASE) && has(next, UCHAR_EMOJI_MODIFIER)));
    if (is_flag || continues_emoji) {
      width = 2;
    } else if (width_of(next) != 0) {
      break;
    }
    last = next;
    offset = end;
  }
  return width;
}

void append_escape(std::string& out, const char* format, unsigned number) {
  std::array<char, 12> escape{};
  std::snprintf(escape.data(), escape.size(), format, number);
  out += escape.data();
}

/// The bytes at the end that may be the start of a character.
std::size_t unfinished_bytes(std::string_view text) {
  for (std::size_t count = 1; count < 4 && count <= text.size(); ++count) {
    const auto byte = static_cast<unsigned char>(text[text.size() - count]);
    const std::size_t needed = byte >= 0xF0 ? 4 : byte >= 0xE0 ? 3 : byte >= 0xC0 ? 2 : 0;
    if (byte < 0x80 || needed != 0) return needed > count ? count : 0;
  }
  return 0;
}

}  // namespace

std::string with_controls_escaped(std::string_view text) {
  std::string shown;
  for (std::size_t offset = 0; offset < text.size();) {
    const char byte = text[offset];
    if ((byte >= ' ' && byte <= '~') || byte == '\n' || byte == '\t' || text.substr(offset, 2) == "\r\n") {
      shown += text[offset++];
      continue;
    }
    const std::size_t start = offset;
    const std::optional<char32_t> character = next_code_point(text, offset);
    const std::string_view bytes = text.substr(start, offset - start);
    if (!character) {
      for (const char broken : bytes) append_escape(shown, "\\x%02X", static_cast<unsigned char>(broken));
    } else if (steers(static_cast<UChar32>(*character))) {
      append_escape(shown, "\\u%04X", *character);
    } else {
      shown += bytes;
    }
  }
  return shown;
}

TextSink escaping_controls(TextSink sink) {
  return [sink = std::move(sink), held = std::string()](std::string_view piece) mutable {
    held += piece;
    // A piece may end within a character, or within CR LF.
    const std::size_t whole = held.size() - (held.ends_with('\r') ? 1 : unfinished_bytes(held));
    const std::string shown = with_controls_escaped(std::string_view(held).substr(0, whole));
    held.erase(0, whole);
    sink(shown);
  };
}

std::size_t display_width(std::string_view text) {
  if (is_ascii(text)) return text.size();
  std::size_t width = 0;
  for (std::size_t offset = 0; offset < text.size();) width += take_glyph(text, offset);
  return width;
}

std::vector<std::string_view> wrapped(std::string_view text, std::size_t width) {
  std::vector<std::string_view> lines;
  while (!text.empty()) {
    std::size_t end = 0;
    std::size_t after_space = 0;
    for (std::size_t used = 0, next = 0; next < text.size(); end = next) {
      used += take_glyph(text, next);
      if (used > width && end != 0) break;
      if (text[next - 1] == ' ' && 2 * used > width) after_space = next;
    }
    if (end < text.size() && after_space != 0) end = after_space;
    lines.push_back(text.substr(0, end));
    text.remove_prefix(end);
  }
  return lines;
}

}  // namespace rasqal_ext::documents
