#pragma once

#include <cstdint>
#include <optional>

#include "functions/function.h"

namespace rasqal_ext::ldscript {

/// Evenly spaced integers, as xt:iota and xt:iterate give them.
struct Range {
  std::int64_t first = 1;
  std::int64_t step = 1;
  std::uint64_t size = 0;

  /// From `(last)`, `(first, last)` or `(first, last, step)`. Empty unless all are 64-bit integers
  /// and the step is not zero.
  static std::optional<Range> from(Arguments bounds);

  std::int64_t operator[](std::uint64_t index) const {
    return static_cast<std::int64_t>(static_cast<std::uint64_t>(first) +
                                     index * static_cast<std::uint64_t>(step));
  }
};

}  // namespace rasqal_ext::ldscript
