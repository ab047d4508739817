#include <algorithm>
#include <cmath>

#include "datatypes/container.h"
#include "datatypes/limits/current_query.h"
#include "datatypes/moment.h"
#include "datatypes/operators.h"

namespace rasqal_ext {
namespace {

constexpr std::weak_ordering tie = std::weak_ordering::equivalent;

/// Values of one rank sort among each other. Blank nodes come before IRIs.
Kind rank(const Value& value) {
  if (value.is_numeric()) return Kind::Integer;
  if (value.is_text()) return Kind::String;
  if (value.is_duration()) return Kind::Duration;
  if (value.is_resource()) return value.is(Kind::Iri) ? Kind::Blank : Kind::Iri;
  return value.kind();
}

/// Promotion would round, and make ties intransitive. So a double counts as its shortest digits.
std::weak_ordering order_numbers(const Value& a, const Value& b) {
  if (a.is_exact_number() && b.is_exact_number()) return a.decimal() <=> b.decimal();
  const double x = to_double(a);
  const double y = to_double(b);
  if (std::isnan(x) || std::isnan(y)) return std::isnan(y) <=> std::isnan(x);
  if (x != y) return x < y ? std::weak_ordering::less : std::weak_ordering::greater;
  if (a.is_floating() && b.is_floating()) return tie;
  if (b.is_floating()) return 0 <=> order_numbers(b, a);
  if (std::isinf(x)) return x < 0 ? std::weak_ordering::less : std::weak_ordering::greater;
  return *Decimal::from(x) <=> b.decimal();
}

/// By where they lead from one fixed date, which agrees with `<` wherever that has an answer.
std::weak_ordering order_durations(const Duration& a, const Duration& b) {
  if (a.months == b.months) return a.seconds <=> b.seconds;
  if (a.seconds == b.seconds) return a.months <=> b.months;
  const Moment start = Moment::from_fields({.year = 1696, .month = 9}, 0);
  const auto order = (start + a).instant <=> (start + b).instant;
  return order != 0 ? order : a.months <=> b.months;
}

/// By datatype, then well-formed values of a registered one in its order, then by text.
std::weak_ordering order_opaque(const Value& a, const Value& b) {
  if (const auto order = a.datatype_iri() <=> b.datatype_iri(); order != 0) return order;
  const CustomDatatype* datatype = find_custom_datatype(a.datatype_iri());
  if (datatype == nullptr) return a.text() <=> b.text();
  const auto x = datatype->canonical(a.text());
  const auto y = datatype->canonical(b.text());
  if (!x && !y) return a.text() <=> b.text();
  if (!x || !y) return y.has_value() <=> x.has_value();
  const auto order = datatype->compare ? datatype->compare(*x, *y) : std::partial_ordering::unordered;
  if (order == std::partial_ordering::unordered) return *x <=> *y;
  if (order == 0) return tie;
  return order < 0 ? std::weak_ordering::less : std::weak_ordering::greater;
}

std::weak_ordering order_items(const std::vector<Value>& a, const std::vector<Value>& b) {
  if (a.size() != b.size()) return a.size() <=> b.size();
  const Descent descent;
  return std::lexicographical_compare_three_way(a.begin(), a.end(), b.begin(), b.end(), sort_order);
}

}  // namespace

std::weak_ordering sort_order(const Value& a, const Value& b) {
  if (a.is_small_integer() && b.is_small_integer()) return a.small_integer() <=> b.small_integer();
  if (a.is_copy_of(b)) return tie;
  if (a.kind() != b.kind() && rank(a) != rank(b)) return rank(a) <=> rank(b);
  if (a.is_text() || a.is_resource()) {
    const auto order = a.text() <=> b.text();
    return order != 0 ? order : a.language() <=> b.language();
  }
  if (a.is_numeric()) return order_numbers(a, b);
  if (a.is_moment()) return a.moment().instant <=> b.moment().instant;
  if (a.is_duration()) return order_durations(a.duration(), b.duration());
  switch (a.kind()) {
    case Kind::Boolean: return a.truth() <=> b.truth();
    case Kind::AnyUri:
    case Kind::HexBinary:
    case Kind::Base64Binary:
    case Kind::XmlLiteral: return a.canonical().text() <=> b.canonical().text();
    case Kind::Opaque: return order_opaque(a, b);
    case Kind::List:
    case Kind::Triple:
    case Kind::Path: return order_items(items_of(a), items_of(b));
    default: return tie;
  }
}

}  // namespace rasqal_ext
