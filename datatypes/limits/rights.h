#pragma once

#include <array>
#include <cstddef>

#include "datatypes/failure.h"

namespace rasqal_ext {

enum class Right { Update, Files, Network, Publish };

/// What one request may do: everything, until a right is denied.
class Rights {
 public:
  /// `reason` is a string literal. The first one given for a right is the one that users see.
  void deny(Right right, const char* reason) {
    if (has(right)) reasons_[static_cast<std::size_t>(right)] = reason;
  }
  bool has(Right right) const { return why_not(right) == nullptr; }
  const char* why_not(Right right) const { return reasons_[static_cast<std::size_t>(right)]; }
  void require(Right right) const {
    if (!has(right)) throw NotPermitted(why_not(right));
  }

 private:
  std::array<const char*, 4> reasons_{};
};

}  // namespace rasqal_ext
