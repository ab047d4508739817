#pragma once

#include <cstdint>
#include <optional>

namespace rasqal_ext::algebra {

/// OFFSET and LIMIT.
struct Window {
  std::uint64_t offset = 0;
  std::optional<std::uint64_t> limit;

  bool is_everything() const { return offset == 0 && !limit; }
  friend bool operator==(const Window&, const Window&) = default;
};

}  // namespace rasqal_ext::algebra
