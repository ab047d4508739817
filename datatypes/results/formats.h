#pragma once

#include <memory>
#include <span>
#include <string_view>

#include "datatypes/results/text_writer.h"

namespace rasqal_ext {

/// A result format that is text.
struct TextFormat {
  std::string_view name;  ///< as in `-r`
  std::unique_ptr<RowWriter> (*new_writer)(TextSink sink);
  /// Whether it writes terms as Turtle, whose short forms depend on a literal's value. The others do as well
  /// with `Value::as_written`.
  bool reads_values = false;
};

std::span<const TextFormat> text_formats();
/// Null for any other name.
const TextFormat* find_text_format(std::string_view name);

}  // namespace rasqal_ext
