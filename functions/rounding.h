#pragma once

#include <cmath>

#include "datatypes/decimal.h"
#include "datatypes/value.h"

namespace rasqal_ext {

/// fn:round of a double: a half goes towards positive infinity.
inline double round_half_up(double number) {
  const double below = std::floor(number);
  return std::copysign(number - below >= 0.5 ? below + 1 : below, number);
}

/// Rounds a number to `digits` fractional digits. It keeps its kind. A negative count is for
/// the roundings to the nearest. A float or double counts with its exact value, and 2.675e0 is below 2.675.
Value round_number(const Value& number, Rounding rounding, std::int64_t digits = 0);

}  // namespace rasqal_ext
