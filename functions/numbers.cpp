// Numbers and booleans in RIF-DTB, XPath and SPARQL.
#include <cmath>

#include "functions/rounding.h"
#include "functions/tables.h"

namespace rasqal_ext {
namespace {

template <auto operation>
Value arithmetic(Number a, Number b) {
  return operation(a.value, b.value);
}

/// RIF leaves a zero divisor outside the domain even where IEEE 754 has an answer.
template <auto operation>
Value division(Number a, Number b) {
  if (std::is_eq(*compare_values(b.value, Value::integer(0)))) return Value::error("division by zero");
  return operation(a.value, b.value);
}

Value absolute(Number number) {
  const Value& value = number.value;
  const bool negative = value.is_floating() ? std::signbit(value.floating()) : value.decimal().sign() < 0;
  return negative ? negate(value) : unary_plus(value);
}

template <Rounding rounding>
Value to_whole(Number number) {
  return round_number(number.value, rounding);
}

template <Rounding rounding>
Value to_digits(Number number, std::optional<std::int64_t> digits) {
  return round_number(number.value, rounding, digits.value_or(0));
}

bool opposite(const In<Kind::Boolean>& boolean) { return !boolean.value.truth(); }

// clang-format off
constexpr Row rows[] = {
  {"func:numeric-add", typed<arithmetic<add>>, "The sum of two numbers.", "0.1, 0.2", "0.3"},
  {"func:numeric-subtract", typed<arithmetic<subtract>>, "The first number less the second.", "10, 2.5", "7.5"},
  {"func:numeric-multiply", typed<arithmetic<multiply>>, "The product of two numbers.", "4294967296, 4294967296", "18446744073709551616"},
  {"func:numeric-divide", typed<division<divide>>, "The quotient; that of two integers is a decimal.", "9, 4", "2.25"},
  {"func:numeric-integer-divide", typed<division<integer_divide>>, "The quotient, truncated towards zero.", "-9, 4", "-2"},
  {"func:numeric-mod", typed<division<modulo>>, "The remainder, with the sign of the dividend.", "-9, 4", "-1"},
  {"rq:abs fn:abs", typed<absolute>, "The number without its sign.", "-2.5", "2.5"},
  {"rq:ceil fn:ceiling", typed<to_whole<Rounding::Ceiling>>, "The least whole number that is not below the argument.", "2.1e0", "3.0E0"},
  {"rq:floor fn:floor", typed<to_whole<Rounding::Floor>>, "The greatest whole number that is not above the argument.", "-2.1e0", "-3.0E0"},
  {"rq:round", typed<to_whole<Rounding::HalfTowardsPositive>>, "The nearest whole number; a half goes up.", "-2.5e0", "-2.0E0"},
  {"fn:round", typed<to_digits<Rounding::HalfTowardsPositive>>, "Rounds to a number of fractional digits, none by default; a half goes up.", "1.125, 2", "1.13"},
  {"fn:round-half-to-even", typed<to_digits<Rounding::HalfToEven>>, "As fn:round, but a half goes to the even neighbour.", "1.125, 2", "1.12"},
  {"func:not", typed<opposite>, "The opposite of a boolean.", "true", "false"},
};
// clang-format on

}  // namespace

void add_numbers(Registry& registry) { add_rows(registry, rows); }

}  // namespace rasqal_ext
