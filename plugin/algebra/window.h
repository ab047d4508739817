#pragma once

#include <cstdint>
#include <optional>

namespace rasqal_ext::algebra {

/// OFFSET and LIMIT.
struct Window {
  std::uint64_t offset = 0;
  std::optional<std::uint64_t> limit;

  bool is_everything() const { return offset == 0 && !limit; }
};

}  // namespace rasqal_ext::algebra
