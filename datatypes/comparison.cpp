#include <algorithm>
#include <cmath>

#include "datatypes/container.h"
#include "datatypes/datatype.h"
#include "datatypes/hash.h"
#include "datatypes/limits/current_query.h"
#include "datatypes/moment.h"
#include "datatypes/operators.h"

namespace rasqal_ext {
namespace {

using Order = std::optional<std::partial_ordering>;

std::partial_ordering compare_numbers(const Value& a, const Value& b) {
  if (a.is(Kind::Double) || b.is(Kind::Double)) return to_double(a) <=> to_double(b);
  if (a.is(Kind::Float) || b.is(Kind::Float)) return to_float(a) <=> to_float(b);
  return a.decimal() <=> b.decimal();
}

Order if_determinate(std::partial_ordering order) {
  return order == std::partial_ordering::unordered ? Order() : order;
}

/// Two well-formed literals of one registered datatype, in canonical form.
struct CustomPair {
  const CustomDatatype& datatype;
  std::string a;
  std::string b;
};

std::optional<CustomPair> custom_pair(const Value& a, const Value& b) {
  if (!a.is(Kind::Opaque) || !b.is(Kind::Opaque) || a.datatype_iri() != b.datatype_iri()) return std::nullopt;
  const CustomDatatype* datatype = find_custom_datatype(a.datatype_iri());
  if (datatype == nullptr) return std::nullopt;
  auto first = datatype->canonical(a.text());
  auto second = datatype->canonical(b.text());
  if (!first || !second) return std::nullopt;
  return CustomPair{*datatype, *std::move(first), *std::move(second)};
}

/// SPARQL fixes the implicit timezone only for dateTimes; its tests order dates as XSD does.
Order operator_order(const Value& a, const Value& b) {
  if (a.is_small_integer() && b.is_small_integer()) return a.small_integer() <=> b.small_integer();
  if (a.is_moment() && a.is(b.kind()) && !parts_of(a.kind()).time)
    return if_determinate(compare_in_any_timezone(a.moment(), b.moment()));
  return compare_values(a, b);
}

template <class Test>
Value test_order(const Value& a, const Value& b, Test test) {
  const Order order = operator_order(a, b);
  return order ? Value::boolean(test(*order)) : Value::error("the values have no order");
}

Value equal_items(const Value& a, const Value& b) {
  if (a.is_copy_of(b)) return Value::boolean(true);
  if (items_of(a).size() != items_of(b).size()) return Value::boolean(false);
  const Descent descent;
  Value verdict = Value::boolean(true);
  for (std::size_t i = 0; i < items_of(a).size(); ++i) {
    Value same = equal(items_of(a)[i], items_of(b)[i]);
    if (!same.is_bound()) {
      verdict = std::move(same);
    } else if (!same.truth()) {
      return same;
    }
  }
  return verdict;
}

/// At least one is ill-typed or of a datatype that is not built in.
Value equal_opaque(const Value& a, const Value& b) {
  if (same_term(a, b)) return Value::boolean(true);
  if (const auto pair = custom_pair(a, b)) {
    return Value::boolean(pair->a == pair->b ||
                          (pair->datatype.compare && std::is_eq(pair->datatype.compare(pair->a, pair->b))));
  }
  const Value& other = a.is(Kind::Opaque) ? b : a;
  if (other.is_resource() || other.is(Kind::LangString) || other.is_container()) return Value::boolean(false);
  return Value::error("the value of an ill-typed literal, or one of an unknown datatype, is not known");
}

/// The one term that stands for all that are identical to a literal.
Value representative(const Value& literal) {
  if (literal.is_exact_number()) return Value::of(Kind::Decimal, literal.decimal());
  if (literal.is_duration()) return Value::of(Kind::Duration, literal.duration());
  return has_builtin_datatype(literal) ? literal.relabelled(datatype_of(literal.kind())) : literal;
}

}  // namespace

std::optional<std::partial_ordering> compare_values(const Value& a, const Value& b) {
  if (a.is_numeric() && b.is_numeric()) return compare_numbers(a, b);
  if (a.is_duration() && b.is_duration() &&
      (a.is(b.kind()) || a.is(Kind::Duration) || b.is(Kind::Duration))) {
    return if_determinate(compare_from_any_date(a.duration(), b.duration()));
  }
  if (!a.is(b.kind())) return std::nullopt;
  if (a.is_moment()) return a.moment().instant <=> b.moment().instant;
  switch (a.kind()) {
    case Kind::Boolean: return a.truth() <=> b.truth();
    case Kind::String:
    case Kind::AnyUri: return a.text() <=> b.text();
    case Kind::LangString: return a.language() == b.language() ? a.text() <=> b.text() : Order();
    case Kind::HexBinary:
    case Kind::Base64Binary: return a.canonical().text() <=> b.canonical().text();
    default: {
      const auto pair = custom_pair(a, b);
      return pair && pair->datatype.compare ? if_determinate(pair->datatype.compare(pair->a, pair->b))
                                            : Order();
    }
  }
}

Value equal(const Value& a, const Value& b) {
  if (a.is_small_integer() && b.is_small_integer())
    return Value::boolean(a.small_integer() == b.small_integer());
  if (!a.is_bound() || !b.is_bound()) return a.is_bound() ? b : a;
  if (a.is_numeric() && b.is_numeric()) return Value::boolean(std::is_eq(compare_numbers(a, b)));
  if (a.is_duration() && b.is_duration()) return Value::boolean(a.duration() == b.duration());
  if (a.is(Kind::Opaque) || b.is(Kind::Opaque)) return equal_opaque(a, b);
  if (!a.is(b.kind())) return Value::boolean(false);
  if (a.is(Kind::String)) return Value::boolean(a.text() == b.text());
  if (a.is_moment()) return test_order(a, b, [](auto order) { return order == 0; });
  if (a.is(Kind::List) || a.is(Kind::Path)) return equal_items(a, b);
  return Value::boolean(same_term(a.canonical(), b.canonical()));
}

std::optional<std::size_t> equality_hash(const Value& value) {
  if (value.is_numeric()) {
    const auto rounded = static_cast<float>(to_double(value));
    if (std::isnan(rounded)) return 0;
    return rounded == to_float(value) ? std::optional(std::hash<float>()(rounded)) : std::nullopt;
  }
  if (value.is_moment()) return std::hash<double>()(value.moment().instant.to_double());
  if (value.is_duration()) return identity_hash(value);
  if (value.is(Kind::String)) return text_hash(Kind::String, value.text());
  if (value.is(Kind::List) || value.is(Kind::Path)) return 0;
  if (value.is(Kind::Opaque) && find_custom_datatype(value.datatype_iri()) != nullptr) return 0;
  return term_hash(value.canonical());
}

Value not_equal(const Value& a, const Value& b) {
  const Value same = equal(a, b);
  return same.is_bound() ? Value::boolean(!same.truth()) : same;
}

Value less(const Value& a, const Value& b) {
  return test_order(a, b, [](auto order) { return order < 0; });
}
Value less_or_equal(const Value& a, const Value& b) {
  return test_order(a, b, [](auto order) { return order <= 0; });
}
Value greater(const Value& a, const Value& b) {
  return test_order(a, b, [](auto order) { return order > 0; });
}
Value greater_or_equal(const Value& a, const Value& b) {
  return test_order(a, b, [](auto order) { return order >= 0; });
}

bool identical(const Value& a, const Value& b) {
  if (a.is_copy_of(b)) return true;
  if (!a.is(Kind::List) || !b.is(Kind::List)) return same_term(representative(a), representative(b));
  const Descent descent;
  return std::ranges::equal(items_of(a), items_of(b), identical);
}

std::size_t identity_hash(const Value& value) {
  if (!value.is(Kind::List)) return term_hash(representative(value));
  const Descent descent;
  std::size_t hash = items_of(value).size();
  for (const Value& item : items_of(value)) hash = combine_hashes(hash, identity_hash(item));
  return hash;
}

std::optional<bool> effective_boolean(const Value& value) {
  switch (value.kind()) {
    case Kind::Boolean: return value.truth();
    case Kind::Integer:
    case Kind::Decimal: return value.decimal().sign() != 0;
    case Kind::Float:
    case Kind::Double: return value.floating() != 0 && !std::isnan(value.floating());
    case Kind::String:
    case Kind::LangString: return !value.text().empty();
    case Kind::List: return !items_of(value).empty();
    case Kind::Opaque: {
      // An ill-typed boolean or number is false.
      const Datatype* claimed = find_datatype(value.datatype_iri());
      if (claimed != nullptr && claimed->kind <= Kind::Double) return false;
      return std::nullopt;
    }
    default: return std::nullopt;
  }
}

}  // namespace rasqal_ext
