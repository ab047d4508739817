#include "datatypes/utf8.h"

#include <unicode/utf8.h>

#include <algorithm>
#include <array>
#include <cstdint>

namespace rasqal_ext {
namespace {

constexpr char32_t last_code_point = 0x10FFFF;
constexpr char32_t replacement_character = 0xFFFD;

bool starts_character(char byte) { return !U8_IS_TRAIL(byte); }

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
  return static_cast<std::size_t>(std::ranges::count_if(text, starts_character));
}

std::size_t code_point_offset(std::string_view text, std::size_t count) {
  for (std::size_t offset = 0; offset < text.size(); ++offset) {
    if (starts_character(text[offset]) && count-- == 0) return offset;
  }
  return text.size();
}

std::size_t first_invalid_utf8(std::string_view text) {
  if (is_ascii(text)) return std::string_view::npos;
  for (std::size_t offset = 0; offset < text.size();) {
    const std::size_t start = offset;
    if (!next_code_point(text, offset)) return start;
  }
  return std::string_view::npos;
}

bool is_ascii(std::string_view text) {
  // Without an early exit the compiler vectorises the loop.
  unsigned char all_bits = 0;
  for (const char byte : text) all_bits |= static_cast<unsigned char>(byte);
  return U8_IS_SINGLE(all_bits);
}

}  // namespace rasqal_ext
