#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "functions/regex_sketch.h"
#include "functions/regex_source.h"

namespace rasqal_ext {

/// ICU counts no further. A higher count in `{n,m}` is lowered to this one.
inline constexpr std::size_t most_repetitions = 0xFF'FFFF - 1;

/// A regular expression, rewritten so that ICU gives it the same meaning.
struct TranslatedRegex {
  const char* error = nullptr;  ///< why the pattern or the flags are not valid
  std::string icu_pattern;
  /// ICU's number for each capturing group; the first is the whole match.
  std::vector<int> groups{0};
  /// They are in lower case if it `ignores_case`.
  std::vector<RegexSketch> sketches;
  /// Not 0 for a pattern like `[a-z]` or `\s+`, whose matches are up to so many characters of one set.
  std::uint32_t longest_run = 0;
  bool ignores_case = false;
  bool lowered_a_count = false;
};

TranslatedRegex translate_regex(const RegexSource& source);

}  // namespace rasqal_ext
