#pragma once

#include <string_view>

/// The flags that roqet lacks, and their help.
namespace rasqal_ext::cli {

enum Mode : unsigned { in_command = 1, in_shell = 2, in_server = 4, in_all = 7 };

struct Flag {
  std::string_view name;
  std::string_view value;  ///< empty for a switch
  const char* help;
  /// Null for a flag that is passed on, or that the launcher acts on itself.
  const char* variable = nullptr;
  unsigned modes = in_all;
  std::string_view separator;  ///< between the values of a variable whose flag may be repeated
};

/// Null for a flag of roqet's.
const Flag* find_flag(std::string_view name);

void print_short_help();
/// roqet's own help is to follow.
void print_help();

}  // namespace rasqal_ext::cli
