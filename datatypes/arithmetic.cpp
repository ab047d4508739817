#include <algorithm>
#include <cmath>
#include <functional>

#include "datatypes/moment.h"
#include "datatypes/operators.h"

namespace rasqal_ext {
namespace {

/// A scaled duration keeps nanoseconds, or the precision that it had.
constexpr int least_second_digits = 9;

Value not_a_number() { return Value::error("an operand is not a number"); }
Value unsuitable_operands() { return Value::error("the operator does not apply to these datatypes"); }
Value division_by_zero() { return Value::error("division by zero"); }

bool are_small(const Value& a, const Value& b) { return a.is_small_integer() && b.is_small_integer(); }
bool are_numeric(const Value& a, const Value& b) { return a.is_numeric() && b.is_numeric(); }
bool are_exact(const Value& a, const Value& b) { return a.is_exact_number() && b.is_exact_number(); }

/// The numeric kinds are declared in the order of promotion.
Kind promoted(const Value& a, const Value& b) { return std::max(a.kind(), b.kind()); }

template <class Operation>
Value apply_floating(const Value& a, const Value& b, Operation operation) {
  if (promoted(a, b) == Kind::Double) return Value::real(operation(to_double(a), to_double(b)));
  return Value::single(operation(to_float(a), to_float(b)));
}

template <class Operation>
Value apply_numeric(const Value& a, const Value& b, Operation operation) {
  if (are_exact(a, b)) return Value::of(promoted(a, b), operation(a.decimal(), b.decimal()));
  return apply_floating(a, b, operation);
}

/// XPath has no arithmetic on xsd:gYear and its kin.
bool is_date_or_time(const Value& value) { return value.is_moment() && value.kind() <= Kind::Time; }

/// `a` plus `amount`, which is a duration of the given kind.
Value add_duration(const Value& a, const Duration& amount, Kind kind) {
  if (is_date_or_time(a)) {
    if (a.is(Kind::Time) && (kind == Kind::YearMonthDuration || amount.months.sign() != 0)) {
      return Value::error("months cannot be added to a time of day");
    }
    return Value::of(a.kind(), (a.moment() + amount).narrowed_to(a.kind()));
  }
  if (!a.is_duration() || !(a.is(kind) || a.is(Kind::Duration) || kind == Kind::Duration)) {
    return unsuitable_operands();
  }
  const Duration start = a.duration();
  const Duration sum{start.months + amount.months, start.seconds + amount.seconds};
  if (sum.months.sign() * sum.seconds.sign() < 0) {
    return Value::error("the months and the seconds of the duration would differ in sign");
  }
  return Value::of(a.is(kind) ? kind : Kind::Duration, sum);
}

template <class Scale>
Value scale_duration(const Value& value, Scale scale) {
  const Duration duration = value.duration();
  const int digits = std::max(least_second_digits, duration.seconds.scale());
  return Value::of(value.kind(),
                   Duration{scale(duration.months).rounded(Rounding::HalfTowardsPositive),
                            scale(duration.seconds).rounded(Rounding::HalfTowardsPositive, digits)});
}

Value multiply_duration(const Value& duration, const Value& number) {
  const auto factor = to_decimal(number);
  if (!factor) return Value::error("a duration cannot be multiplied by NaN or infinity");
  return scale_duration(duration, [&](const Decimal& part) { return part * *factor; });
}

Value divide_duration(const Value& duration, const Value& number) {
  const auto divisor = to_decimal(number);
  if (!divisor) {
    if (std::isnan(number.floating())) return Value::error("a duration cannot be divided by NaN");
    return Value::of(duration.kind(), Duration{});
  }
  if (divisor->sign() == 0) return division_by_zero();
  return scale_duration(duration, [&](const Decimal& part) { return part.divided_by(*divisor); });
}

Value divide_exactly(const Decimal& a, const Decimal& b) {
  return b.sign() == 0 ? division_by_zero() : Value::of(Kind::Decimal, a.divided_by(b));
}

Value divide_durations(const Value& a, const Value& b) {
  const Duration dividend = a.duration();
  const Duration divisor = b.duration();
  if (a.is(b.kind()) || a.is(Kind::Duration) || b.is(Kind::Duration)) {
    if (dividend.months == 0 && divisor.months == 0) return divide_exactly(dividend.seconds, divisor.seconds);
    if (dividend.seconds == 0 && divisor.seconds == 0) return divide_exactly(dividend.months, divisor.months);
  }
  return Value::error("months and seconds have no ratio");
}

}  // namespace

double to_double(const Value& number) {
  if (number.is_small_integer()) return static_cast<double>(number.small_integer());
  return number.is_floating() ? number.floating() : number.decimal().to_double();
}

float to_float(const Value& number) {
  return number.is_floating() ? static_cast<float>(number.floating()) : number.decimal().to_float();
}

std::optional<Decimal> to_decimal(const Value& number) {
  if (number.is(Kind::Float)) return Decimal::from(to_float(number));
  if (number.is(Kind::Double)) return Decimal::from(number.floating());
  return number.decimal();
}

std::optional<std::int64_t> to_int64(const Value& number) {
  if (number.is_small_integer()) return number.small_integer();
  return number.is_exact_number() ? number.decimal().to_int64() : std::nullopt;
}

Value add(const Value& a, const Value& b) {
  std::int64_t sum = 0;
  if (are_small(a, b) && !__builtin_add_overflow(a.small_integer(), b.small_integer(), &sum)) {
    return Value::integer(sum);
  }
  if (are_numeric(a, b)) return apply_numeric(a, b, std::plus());
  if (b.is_duration()) return add_duration(a, b.duration(), b.kind());
  if (a.is_duration()) return add_duration(b, a.duration(), a.kind());
  return unsuitable_operands();
}

Value subtract(const Value& a, const Value& b) {
  std::int64_t difference = 0;
  if (are_small(a, b) && !__builtin_sub_overflow(a.small_integer(), b.small_integer(), &difference)) {
    return Value::integer(difference);
  }
  if (are_numeric(a, b)) return apply_numeric(a, b, std::minus());
  if (b.is_duration()) return add_duration(a, -b.duration(), b.kind());
  if (is_date_or_time(a) && b.is(a.kind())) {
    return Value::of(Kind::DayTimeDuration, Duration{.seconds = a.moment().instant - b.moment().instant});
  }
  return unsuitable_operands();
}

Value multiply(const Value& a, const Value& b) {
  std::int64_t product = 0;
  if (are_small(a, b) && !__builtin_mul_overflow(a.small_integer(), b.small_integer(), &product)) {
    return Value::integer(product);
  }
  if (are_numeric(a, b)) return apply_numeric(a, b, std::multiplies());
  if (a.is_duration() && b.is_numeric()) return multiply_duration(a, b);
  if (a.is_numeric() && b.is_duration()) return multiply_duration(b, a);
  return unsuitable_operands();
}

Value divide(const Value& a, const Value& b) {
  if (are_exact(a, b)) return divide_exactly(a.decimal(), b.decimal());
  if (are_numeric(a, b)) return apply_floating(a, b, std::divides());
  if (a.is_duration() && b.is_numeric()) return divide_duration(a, b);
  if (a.is_duration() && b.is_duration()) return divide_durations(a, b);
  return unsuitable_operands();
}

Value integer_divide(const Value& a, const Value& b) {
  if (!are_numeric(a, b)) return not_a_number();
  if (!*effective_boolean(b)) return Value::error("division by zero or NaN");
  if (are_exact(a, b)) return Value::of(Kind::Integer, a.decimal().truncating_division(b.decimal()).quotient);
  const auto quotient = to_decimal(apply_floating(a, b, std::divides()));
  if (!quotient) return Value::error("the quotient is NaN or infinite");
  return Value::of(Kind::Integer, quotient->rounded(Rounding::TowardsZero));
}

Value modulo(const Value& a, const Value& b) {
  if (are_small(a, b) && b.small_integer() > 0) return Value::integer(a.small_integer() % b.small_integer());
  if (!are_numeric(a, b)) return not_a_number();
  if (!are_exact(a, b)) return apply_floating(a, b, [](auto x, auto y) { return std::fmod(x, y); });
  if (b.decimal().sign() == 0) return division_by_zero();
  return Value::of(promoted(a, b), a.decimal().truncating_division(b.decimal()).remainder);
}

Value negate(const Value& a) {
  if (a.is_exact_number()) return Value::of(a.kind(), -a.decimal());
  if (a.is(Kind::Float)) return Value::single(-to_float(a));
  if (a.is(Kind::Double)) return Value::real(-a.floating());
  if (a.is_duration()) return Value::of(a.kind(), -a.duration());
  return not_a_number();
}

Value unary_plus(const Value& a) {
  if (a.is_exact_number()) return Value::of(a.kind(), a.decimal());
  return a.is_floating() || a.is_duration() ? a.canonical() : not_a_number();
}

}  // namespace rasqal_ext
