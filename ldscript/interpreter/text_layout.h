#pragma once

#include <cstdint>
#include <string>

#include "datatypes/value.h"

namespace rasqal_ext::ldscript {

/// Where a template is in the text that it makes.
struct TextLayout {
  /// A line break, and two spaces for each level.
  std::string new_line() const;
  /// One or two line breaks are followed by the indentation.
  void append_separator(std::string& out, const Value& separator) const;

  std::int64_t level = 0;
  /// Of the solution whose text is being made, from 1. Zero if there is none.
  std::int64_t position = 0;
};

/// Appends the lexical form, or a blank node's label after `_:`, within the limit on strings.
void append_text(std::string& out, const Value& value);

}  // namespace rasqal_ext::ldscript
