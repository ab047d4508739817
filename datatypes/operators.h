#pragma once

#include <compare>
#include <cstdint>
#include <optional>

#include "datatypes/decimal.h"
#include "datatypes/value.h"

/// SPARQL's operators, widened to every built-in datatype. A type error is an unbound value.
namespace rasqal_ext {

/// Numbers, and dates, times and durations as in XPath. Floats and doubles follow IEEE 754.
Value add(const Value& a, const Value& b);
Value subtract(const Value& a, const Value& b);
Value multiply(const Value& a, const Value& b);
Value divide(const Value& a, const Value& b);
/// op:numeric-integer-divide and op:numeric-mod. Both truncate towards zero.
Value integer_divide(const Value& a, const Value& b);
Value modulo(const Value& a, const Value& b);
Value negate(const Value& a);
Value unary_plus(const Value& a);

/// `=`, `!=`, `<`, `<=`, `>` and `>=`: a Boolean or an error.
Value equal(const Value& a, const Value& b);
Value not_equal(const Value& a, const Value& b);
Value less(const Value& a, const Value& b);
Value less_or_equal(const Value& a, const Value& b);
Value greater(const Value& a, const Value& b);
Value greater_or_equal(const Value& a, const Value& b);

/// The same for values that are `=`, or one term. Empty for the rare number that equals both a float and a
/// double that rounds to another float.
std::optional<std::size_t> equality_hash(const Value& value);

/// XPath's order of two numbers, or of two values of one kind, with UTC as the implicit timezone.
/// NaN is unordered. Empty when the values have no order.
std::optional<std::partial_ordering> compare_values(const Value& a, const Value& b);

/// XSD's identity: 1 and 1.0 are one value, 1 and 1e0 are two. Lists go item by item, the rest as terms.
bool identical(const Value& a, const Value& b);
/// Agrees with `identical`.
std::size_t identity_hash(const Value& value);

/// The effective boolean value; empty on a type error. A list is true unless it is empty.
std::optional<bool> effective_boolean(const Value& value);

/// The order of ORDER BY: a strict weak order over all values, the unbound one first.
std::weak_ordering sort_order(const Value& a, const Value& b);

/// Of a numeric value, rounded if need be.
double to_double(const Value& number);
float to_float(const Value& number);
/// Of a numeric value; for a float or double, its shortest digits. Empty for NaN and the infinities.
std::optional<Decimal> to_decimal(const Value& number);
/// Of an Integer, or a Decimal without a fraction, that fits; empty for anything else.
std::optional<std::int64_t> to_int64(const Value& number);

}  // namespace rasqal_ext
