#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "functions/regex_element.h"

namespace rasqal_ext {

/// Characters and dots that every match of one alternative has in a row. They are sought without ICU.
struct RegexSketch {
  bool is_in(std::string_view text) const;

  /// In UTF-8, with bytes that it does not use for the dots.
  std::string bytes;
  bool has_dots = false;
  bool at_start = false;
  bool at_end = false;
  /// Whether a text that has it has a match too, as for `.*word.*`.
  bool suffices = false;
  /// Whether it is all of the alternative.
  bool is_whole = false;
};

/// One for each alternative, or a single one that every text has.
std::vector<RegexSketch> sketches_of(std::span<const RegexElement> pattern);

}  // namespace rasqal_ext
