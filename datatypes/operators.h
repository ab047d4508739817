#pragma once

#include <compare>
#include <cstdint>
#include <optional>

#include "datatypes/value.h"

/// SPARQL's operators, widened to every built-in datatype. A type error is an unbound value.
namespace rasqal_ext {

/// Numbers, and dates, times and durations as in XPath. Floats and doubles follow IEEE 754.
Value add(const Value& a, const Value& b);
Value subtract(const Value& a, const Value& b);
Value multiply(const Value& a, const Value& b);
Value divide(const Value& a, const Value& b);
Value negate(const Value& a);
Value unary_plus(const Value& a);

/// `=`, `!=`, `<`, `<=`, `>` and `>=`: a Boolean or an error.
Value equal(const Value& a, const Value& b);
Value not_equal(const Value& a, const Value& b);
Value less(const Value& a, const Value& b);
Value less_or_equal(const Value& a, const Value& b);
Value greater(const Value& a, const Value& b);
Value greater_or_equal(const Value& a, const Value& b);

/// The effective boolean value; empty on a type error. A list is true unless it is empty.
std::optional<bool> effective_boolean(const Value& value);

/// The order of ORDER BY: a strict weak order over all values, the unbound one first.
std::weak_ordering sort_order(const Value& a, const Value& b);

/// Of a numeric value, rounded if need be.
double to_double(const Value& number);
/// Of an Integer, or a Decimal without a fraction, that fits; empty for anything else.
std::optional<std::int64_t> to_int64(const Value& number);

}  // namespace rasqal_ext
