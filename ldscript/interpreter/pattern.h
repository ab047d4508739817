#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "datatypes/value.h"

namespace rasqal_ext::ldscript {

/// A syntax::Pattern whose variables have slots.
struct SlotPattern {
  std::optional<std::size_t> slot;  ///< of a plain variable
  std::string name;                 ///< likewise
  std::vector<SlotPattern> first;
  std::optional<std::size_t> rest;
  std::vector<SlotPattern> last;

  /// Sets every variable; those without a part become unbound. False if the value has no parts.
  [[gnu::always_inline]] bool bind(Value* slots, Value value) const {
    if (!slot) return take_apart(slots, Value(std::move(value)));
    slots[*slot].swap(value);
    return true;
  }

 private:
  bool take_apart(Value* slots, const Value& value) const;
  bool bind_by_name(Value* slots, const Value& solution) const;
};

inline constexpr const char* pattern_mismatch = "the value has no parts for the pattern to match";

}  // namespace rasqal_ext::ldscript
