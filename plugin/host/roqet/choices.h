#pragma once

#include <cstdlib>
#include <string>
#include <vector>

namespace rasqal_ext::host::roqet {

/// Whether roqet-ext has started this roqet. Only then does it have more flags, and speak to people.
inline bool is_command() { return secure_getenv("ROQET_EXT_COMMAND") != nullptr; }

/// What roqet's options have asked for. In any other host they are never set.
struct Choices {
  std::string language;
  std::string format;  ///< empty without `-r`
  bool only_counts = false;
  bool shows_warnings = true;
  bool shows_errors = true;

  // Those of roqet-ext.
  std::string output_path;
  std::vector<std::string> bindings;
  /// The result goes to a terminal.
  bool is_watched = false;

  bool validates() const { return language.starts_with("shacl"); }
  bool is_for_people() const { return is_watched && format.empty() && !only_counts; }
};

inline Choices& choices() {
  static auto* const only = new Choices;
  return *only;
}

}  // namespace rasqal_ext::host::roqet
