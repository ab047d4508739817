#include "functions/rounding.h"

#include <algorithm>

#include "datatypes/cast.h"
#include "datatypes/operators.h"

namespace rasqal_ext {
namespace {

Value floating_of(Kind kind, double number) {
  return kind == Kind::Float ? Value::single(static_cast<float>(number)) : Value::real(number);
}

}  // namespace

Value round_number(const Value& number, Rounding rounding, std::int64_t digits) {
  const Kind kind = number.kind();
  if (number.is_floating() && digits == 0) {
    if (rounding == Rounding::Floor) return floating_of(kind, std::floor(number.floating()));
    if (rounding == Rounding::Ceiling) return floating_of(kind, std::ceil(number.floating()));
    if (rounding == Rounding::HalfTowardsPositive) return floating_of(kind, round_half_up(number.floating()));
  }
  const auto exact = number.is_floating() ? Decimal::exactly(number.floating()) : number.decimal();
  if (!exact) return number.canonical();
  // Beyond the number's own digits, on either side, every count gives the same answer.
  const std::int64_t least = digits < 0 ? -std::ssize(exact->canonical()) - 1 : 0;
  const auto kept = static_cast<int>(std::clamp<std::int64_t>(digits, least, exact->scale()));
  const Decimal rounded = exact->rounded(rounding, kept);
  if (number.is_exact_number()) return Value::of(kind, rounded);
  const double magnitude = cast(Value::of(Kind::Decimal, rounded), kind).floating();
  return floating_of(kind, std::copysign(magnitude, number.floating()));
}

}  // namespace rasqal_ext
