#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

/// What a terminal makes of UTF-8, whatever the locale.
namespace rasqal_ext::documents {

/// With `\u001B` for each character that would steer a terminal, and `\xFF` for a byte that is not UTF-8.
/// Tabs and line ends stay.
std::string with_controls_escaped(std::string_view text);

/// The columns that one line of escaped text takes.
std::size_t display_width(std::string_view text);

/// Lines of at most `width` columns, which end after a space where they can. Joined, they are the text.
std::vector<std::string_view> wrapped(std::string_view text, std::size_t width);

}  // namespace rasqal_ext::documents
