#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "ldscript/interpreter/node.h"
#include "ldscript/interpreter/value_array.h"

namespace rasqal_ext::ldscript {

/// An argument of a call. A constant, a variable or an Offset needs no virtual call.
struct Operand {
  explicit Operand(const Node* source) : node(source), location(source->location()) {
    if (const std::optional<Offset> offset = source->offset()) {
      location = offset->variable;
      addend = offset->addend;
    }
  }

  [[gnu::always_inline]] Value get(Frame& frame) const {
    if (location) {
      const Value& known = location->read(frame);
      std::int64_t sum = 0;
      if (addend == 0) {
        if (known.is_bound()) return known;
      } else if (known.is_small_integer() && !__builtin_add_overflow(known.small_integer(), addend, &sum)) {
        return Value::integer(sum);
      }
    }
    return node->evaluate(frame);
  }

  const Node* node;
  std::optional<Location> location;
  std::int64_t addend = 0;
};

/// Appends the operands' values until one fails, and gives the cause of that error, or null.
[[gnu::always_inline]] inline const char* evaluate_into(ValueArray& values,
                                                        const std::vector<Operand>& operands, Frame& frame) {
  for (const Operand& operand : operands) {
    const Value& value =
        values.push_result([&]() __attribute__((always_inline)) { return operand.get(frame); });
    if (!value.is_bound()) [[unlikely]]
      return value.error_cause();
  }
  return nullptr;
}

}  // namespace rasqal_ext::ldscript
