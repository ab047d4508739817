#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace rasqal_ext::shell {

/// The columns of the terminal that a descriptor leads to. 0 if it is none.
std::size_t terminal_width(int descriptor);

/// With escapes for the characters that would steer a terminal, but for tabs and line ends.
std::string harmless(std::string_view text);

/// On standard output, at once. Throws `std::system_error` if it cannot.
void print(std::string_view text);
/// On standard error.
void print_aside(std::string_view text);
inline void say(const std::string& line) { print_aside(line + "\n"); }

}  // namespace rasqal_ext::shell
