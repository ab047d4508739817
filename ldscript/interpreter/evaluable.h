#pragma once

#include "datatypes/value.h"

namespace rasqal_ext::ldscript {

struct Frame;

/// `return` travels outwards as an error with this cause, so that the usual path pays nothing for it.
/// Only the constructs that trap errors have to know.
inline constexpr char returning[] = "return";

/// A piece of compiled code, as the Machine runs it. It never changes, and belongs to its Module.
class Evaluable {
 public:
  Evaluable() = default;
  virtual ~Evaluable() = default;
  Evaluable(const Evaluable&) = delete;
  Evaluable& operator=(const Evaluable&) = delete;

  /// An unbound result is an error, and has a cause.
  virtual Value evaluate(Frame& frame) const = 0;
};

}  // namespace rasqal_ext::ldscript
