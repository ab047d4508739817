#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "functions/regex_source.h"

namespace rasqal_ext {

/// ICU counts no further. A higher count in `{n,m}` is lowered to this one.
inline constexpr std::size_t most_repetitions = 0xFF'FFFF - 1;

/// A regular expression, rewritten so that ICU gives it the same meaning.
struct TranslatedRegex {
  /// A pattern that is nothing but characters, perhaps between anchors.
  struct Literal {
    std::string text;
    bool at_start = false;
    bool at_end = false;
  };

  const char* error = nullptr;  ///< why the pattern or the flags are not valid
  std::string icu_pattern;
  /// ICU's number for each capturing group; the first is the whole match.
  std::vector<int> groups{0};
  std::optional<Literal> literal;
  bool ignores_case = false;
  bool lowered_a_count = false;
};

TranslatedRegex translate_regex(const RegexSource& source);

}  // namespace rasqal_ext
