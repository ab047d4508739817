#pragma once

#include <type_traits>
#include <utility>

namespace rasqal_ext {

/// Gives a variable another value until the end of the block.
template <class T>
class Rebound {
 public:
  Rebound(T& variable, std::type_identity_t<T> value)
      : variable_(variable), outer_(std::exchange(variable, std::move(value))) {}
  ~Rebound() { variable_ = std::move(outer_); }
  Rebound(const Rebound&) = delete;
  Rebound& operator=(const Rebound&) = delete;

 private:
  T& variable_;
  T outer_;
};

}  // namespace rasqal_ext
