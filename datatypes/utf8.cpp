#include "datatypes/utf8.h"

#include <unicode/utf8.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>

#include "datatypes/byte_vectors.h"

namespace rasqal_ext {
namespace {

constexpr char32_t last_code_point = 0x10FFFF;
constexpr char32_t replacement_character = 0xFFFD;

bool starts_character(char byte) { return !U8_IS_TRAIL(byte); }

/// The offset of the next byte that is not ASCII, or of the end. Most text is, so this reads by words.
std::size_t past_ascii(std::string_view text, std::size_t offset) {
  constexpr std::uint64_t high_bits = 0x8080808080808080;
  for (std::uint64_t word = 0; offset + sizeof word <= text.size(); offset += sizeof word) {
    std::memcpy(&word, text.data() + offset, sizeof word);
    if ((word & high_bits) != 0) break;
  }
  while (offset < text.size() && U8_IS_SINGLE(text[offset])) ++offset;
  return offset;
}

}  // namespace

std::optional<char32_t> next_code_point(std::string_view text, std::size_t& offset) {
  if (offset >= text.size()) return std::nullopt;
  const auto* bytes = reinterpret_cast<const std::uint8_t*>(text.data());
  UChar32 code_point = 0;
  U8_NEXT(bytes, offset, text.size(), code_point);  // NOLINT(bugprone-inc-dec-in-conditions): ICU's macro
  if (code_point < 0) return std::nullopt;
  return static_cast<char32_t>(code_point);
}

void append_code_point(std::string& out, char32_t code_point) {
  if (code_point > last_code_point || U_IS_SURROGATE(code_point)) code_point = replacement_character;
  std::array<std::uint8_t, U8_MAX_LENGTH> bytes{};
  std::size_t length = 0;
  U8_APPEND_UNSAFE(bytes, length, code_point);
  out.append(reinterpret_cast<const char*>(bytes.data()), length);
}

std::size_t count_code_points(std::string_view text) {
  using Word = std::uint64_t;
  if (text.size() < sizeof(Word))
    return static_cast<std::size_t>(std::ranges::count_if(text, starts_character));
  const auto trail_bytes = [](Word word) {
    constexpr Word low_bits = 0x0101010101010101;
    // The product adds up the bytes, each of which is 1 if it began with the bits 10.
    return (word >> 7 & ~word >> 6 & low_bits) * low_bits >> 56;
  };
  std::size_t count = text.size();
  std::size_t start = 0;
  for (; start + sizeof(Word) < text.size(); start += sizeof(Word))
    count -= trail_bytes(load_bytes<Word>(&text[start]));
  // The last word overlaps the one before it.
  const auto last = load_bytes<Word>(text.end() - sizeof(Word));
  const std::size_t counted_bits = 8 * (start + sizeof(Word) - text.size());
  return count - trail_bytes(std::endian::native == std::endian::little ? last >> counted_bits
                                                                        : last << counted_bits);
}

std::size_t code_point_offset(std::string_view text, std::size_t count) {
  for (std::size_t offset = 0; offset < text.size(); ++offset) {
    if (starts_character(text[offset]) && count-- == 0) return offset;
  }
  return text.size();
}

std::size_t first_invalid_utf8(std::string_view text) {
  for (std::size_t offset = past_ascii(text, 0); offset < text.size(); offset = past_ascii(text, offset)) {
    const std::size_t start = offset;
    if (!next_code_point(text, offset)) return start;
  }
  return std::string_view::npos;
}

bool is_ascii(std::string_view text) { return past_ascii(text, 0) == text.size(); }

}  // namespace rasqal_ext
