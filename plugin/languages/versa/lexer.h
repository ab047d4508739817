#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "plugin/languages/shared/scanner.h"

namespace rasqal_ext::languages::versa {

/// Versa's words. The parser asks for each, because `-`, `*` and `.` have several meanings.
class Lexer : public Scanner {
 public:
  using Scanner::Scanner;

  /// Skips white space and comments, and says whether a line ended among them.
  bool skip_space();
  /// The name that starts here, which may be empty. It is not taken.
  std::string_view peek_name() const;
  bool at_prefixed_name() const { return peek(peek_name().size()) == ':'; }
  /// A word that is not the prefix of a name.
  bool accept_word(std::string_view word);
  /// A local or variable name. One that runs into a colon ends at its last `-`.
  std::string_view local_name();

  bool at_string() const { return at("\"") || at("'"); }
  std::string string();
};

}  // namespace rasqal_ext::languages::versa
