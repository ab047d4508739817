#pragma once

#include <cstddef>
#include <memory>
#include <new>
#include <span>
#include <vector>

#include "functions/function.h"
#include "ldscript/interpreter/node.h"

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

/// The slots of a frame or the arguments of a call. A few need no heap. Each value is computed
/// straight into its place, which no library container can do; every call of a script pays for this.
class ValueArray {
 public:
  explicit ValueArray(std::size_t capacity)
      : begin_(static_cast<Value*>(capacity <= inline_capacity ? static_cast<void*>(storage_)
                                                               : ::operator new(capacity * sizeof(Value)))) {}
  [[gnu::always_inline]] ~ValueArray() {
    std::destroy(begin_, end_);
    if (static_cast<void*>(begin_) != storage_) ::operator delete(begin_);
  }
  ValueArray(const ValueArray&) = delete;
  ValueArray& operator=(const ValueArray&) = delete;

  /// Appends the operands' values until one fails, and gives the cause of that error, or null.
  [[gnu::always_inline]] const char* evaluate(const std::vector<Operand>& operands, Frame& frame) {
    for (const Operand& operand : operands) {
      const Value* value = new (end_) Value(operand.get(frame));
      ++end_;
      if (!value->is_bound()) [[unlikely]]
        return value->error_cause();
    }
    return nullptr;
  }
  void push_back(const Value& value) { new (end_++) Value(value); }
  /// Appends unbound values up to `size`, and gives the first of all.
  Value* padded_to(std::size_t size) {
    while (end_ < begin_ + size) new (end_++) Value();
    return begin_;
  }

  Arguments values() const { return {begin_, end_}; }

 private:
  static constexpr std::size_t inline_capacity = 8;

  alignas(Value) std::byte storage_[inline_capacity * sizeof(Value)];
  Value* begin_;
  Value* end_ = begin_;
};

}  // namespace rasqal_ext::ldscript
