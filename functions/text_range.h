#pragma once

#include <cstddef>

namespace rasqal_ext {

/// The bytes of a text that a search matched.
struct TextRange {
  std::size_t begin = 0;
  std::size_t end = 0;
};

}  // namespace rasqal_ext
