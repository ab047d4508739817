#pragma once

#include <string>

namespace rasqal_ext::host::roqet {

/// What roqet's options have asked for. In any other host they are never set.
struct Choices {
  std::string language;
  std::string format;  ///< empty without `-r`
  bool only_counts = false;
  bool shows_warnings = true;

  bool validates() const { return language.starts_with("shacl"); }
};

inline Choices& choices() {
  static auto* const only = new Choices;
  return *only;
}

}  // namespace rasqal_ext::host::roqet
