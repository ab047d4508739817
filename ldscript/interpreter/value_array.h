#pragma once

#include <cstddef>
#include <memory>
#include <new>
#include <span>

#include "functions/function.h"

namespace rasqal_ext::ldscript {

/// The slots of a frame or the arguments of a call. A few need no heap. Each value is computed
/// straight into its place, which no library container can do; every call of a script pays for this.
class ValueArray {
 public:
  explicit ValueArray(std::size_t capacity)
      : begin_(capacity <= inline_capacity ? reinterpret_cast<Value*>(storage_)
                                           : std::allocator<Value>().allocate(heap_capacity_ = capacity)) {}
  [[gnu::always_inline]] ~ValueArray() {
    std::destroy(begin_, end_);
    if (static_cast<void*>(begin_) != storage_) std::allocator<Value>().deallocate(begin_, heap_capacity_);
  }
  ValueArray(const ValueArray&) = delete;
  ValueArray& operator=(const ValueArray&) = delete;

  template <class Compute>
  [[gnu::always_inline]] const Value& push_result(Compute compute) {
    const Value* value = new (end_) Value(compute());
    ++end_;
    return *value;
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

  union {
    alignas(Value) std::byte storage_[inline_capacity * sizeof(Value)];
    std::size_t heap_capacity_;
  };
  Value* begin_;
  Value* end_ = begin_;
};

}  // namespace rasqal_ext::ldscript
