#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "ldscript/interpreter/node.h"
#include "ldscript/interpreter/value_array.h"

namespace rasqal_ext::ldscript {

/// An argument of a call. A constant, a variable or an Offset needs no virtual call.
struct Operand {
  explicit Operand(const Node* source)
      : node(source), shortcut(source->offset().value_or(Offset{source->location().value_or(Location())})) {}

  [[gnu::always_inline]] Value get(Frame& frame) const {
    const Value& known = shortcut.variable.read(frame);
    std::int64_t sum = 0;
    if (shortcut.addend == 0) {
      if (known.is_bound()) return known;
    } else if (shortcut.read(frame, sum)) {
      return Value::integer(sum);
    }
    return node->evaluate(frame);
  }

  /// The value, if it lies in place and is bound; else null.
  const Value* peek(const Frame& frame) const {
    const Value& known = shortcut.variable.read(frame);
    return shortcut.addend == 0 && known.is_bound() ? &known : nullptr;
  }

  const Node* node;
  Offset shortcut;
};

/// A condition. A comparison of integers that lie in place needs no virtual call.
struct Guard {
  explicit Guard(const Node* source) : node(source), shortcut(source->relation().value_or(Relation())) {}

  [[gnu::always_inline]] Truth test(Frame& frame) const {
    const Value& a = shortcut.left.read(frame);
    const Value& b = shortcut.right.read(frame);
    if (!a.is_small_integer() || !b.is_small_integer()) return node->test(frame);
    return truth(shortcut.orders.admit(a.small_integer(), b.small_integer()));
  }

  const Node* node;
  Relation shortcut;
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
