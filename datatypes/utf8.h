#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace rasqal_ext {

/// Decodes the character at `offset` and steps over it. Empty at the end of the text, and for an
/// ill-formed sequence, which is stepped over too.
std::optional<char32_t> next_code_point(std::string_view text, std::size_t& offset);
/// A surrogate, or a number above U+10FFFF, is written as U+FFFD.
void append_code_point(std::string& out, char32_t code_point);
std::size_t count_code_points(std::string_view text);
/// Where the character after the first `count` starts; the size of a text that has no more.
std::size_t code_point_offset(std::string_view text, std::size_t count);
/// The offset of the first ill-formed sequence; npos when there is none.
std::size_t first_invalid_utf8(std::string_view text);
bool is_ascii(std::string_view text);

}  // namespace rasqal_ext
