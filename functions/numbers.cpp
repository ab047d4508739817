// Numbers and booleans in RIF-DTB, XPath and SPARQL.
#include <cmath>
#include <numbers>

#include "functions/number_picture.h"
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

Value truth_of(const Value& value) {
  const std::optional<bool> truth = value.is(Kind::AnyUri) ? !value.text().empty() : effective_boolean(value);
  return truth ? Value::boolean(*truth) : Value::error("the value is neither true nor false");
}

template <double (*function)(double)>
Value real(double x) {
  return Value::real(function(x));
}

template <double (*function)(double, double)>
Value real_of_two(double x, double y) {
  return Value::real(function(x, y));
}

Value pi() { return Value::real(std::numbers::pi); }
double power_of_ten(double exponent) { return std::pow(10, exponent); }

Value formatted(Number number, std::string_view picture, std::optional<std::string_view> language) {
  return format_number(number.value, picture, language.value_or(""));
}

// clang-format off
constexpr Row rows[] = {
  {"func:numeric-add", typed<arithmetic<add>>, "The sum of two numbers.", "0.1, 0.2", "0.3"},
  {"func:numeric-subtract", typed<arithmetic<subtract>>, "The first number less the second.", "10, 2.5", "7.5"},
  {"func:numeric-multiply", typed<arithmetic<multiply>>, "The product of two numbers.", "4294967296, 4294967296", "18446744073709551616"},
  {"func:numeric-divide", typed<division<divide>>, "The quotient; that of two integers is a decimal.", "9, 4", "2.25"},
  {"func:numeric-integer-divide", typed<division<integer_divide>>, "The quotient, truncated towards zero.", "-9, 4", "-2"},
  {"func:numeric-mod func:numeric-integer-mod", typed<division<modulo>>, "The remainder, with the sign of the dividend.", "-9, 4", "-1"},
  {"rq:abs fn:abs", typed<absolute>, "The number without its sign.", "-2.5", "2.5"},
  {"rq:ceil fn:ceiling", typed<to_whole<Rounding::Ceiling>>, "The least whole number that is not below the argument.", "2.1e0", "3.0E0"},
  {"rq:floor fn:floor", typed<to_whole<Rounding::Floor>>, "The greatest whole number that is not above the argument.", "-2.1e0", "-3.0E0"},
  {"rq:round", typed<to_whole<Rounding::HalfTowardsPositive>>, "The nearest whole number; a half goes up.", "-2.5e0", "-2.0E0"},
  {"fn:round", typed<to_digits<Rounding::HalfTowardsPositive>>, "Rounds to a number of fractional digits, none by default; a half goes up.", "1.125, 2", "1.13"},
  {"fn:round-half-to-even", typed<to_digits<Rounding::HalfToEven>>, "As fn:round, but a half goes to the even neighbour.", "1.125, 2", "1.12"},
  {"func:not", typed<opposite>, "The opposite of a boolean.", "true", "false"},
  {"fn:boolean", typed<truth_of>, "The effective boolean value.", R"("tern")", "true"},
  {"fn:format-number", typed<formatted>, "The number written by an XPath picture, with the separators of an optional language.", R"(1234.5, "#,##0.00")", R"("1,234.50")"},

  {"math:pi", typed<pi>, "The ratio of a circle's circumference to its diameter.", "", "3.141592653589793E0"},
  {"math:exp", typed<real<std::exp>>, "e to the power of the number.", "0", "1.0E0"},
  {"math:exp10", typed<real<power_of_ten>>, "Ten to the power of the number.", "3", "1.0E3"},
  {"math:log", typed<real<std::log>>, "The natural logarithm.", "1", "0.0E0"},
  {"math:log10", typed<real<std::log10>>, "The logarithm to base ten.", "1000", "3.0E0"},
  {"math:pow", typed<real_of_two<std::pow>>, "The first number to the power of the second.", "2, 10", "1.024E3"},
  {"math:sqrt", typed<real<std::sqrt>>, "The square root; NaN below zero.", "6.25", "2.5E0"},
  {"math:sin", typed<real<std::sin>>, "The sine of an angle in radians.", "math:pi() / 2", "1.0E0"},
  {"math:cos", typed<real<std::cos>>, "The cosine of an angle in radians.", "math:pi()", "-1.0E0"},
  {"math:tan", typed<real<std::tan>>, "The tangent of an angle in radians.", "0", "0.0E0"},
  {"math:asin", typed<real<std::asin>>, "The arc sine, in radians.", "1", "1.5707963267948966E0"},
  {"math:acos", typed<real<std::acos>>, "The arc cosine, in radians.", "1", "0.0E0"},
  {"math:atan", typed<real<std::atan>>, "The arc tangent, in radians.", "1", "7.853981633974483E-1"},
  {"math:atan2", typed<real_of_two<std::atan2>>, "The angle of the point whose y and x these are, in radians.", "0, -1", "3.141592653589793E0"},
};
// clang-format on

}  // namespace

void add_numbers(Registry& registry) { add_rows(registry, rows); }

}  // namespace rasqal_ext
