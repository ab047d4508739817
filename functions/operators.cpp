// SPARQL's operators as functions, for LDScript to pass around.
#include "functions/tables.h"

namespace rasqal_ext {
namespace {

Value no_truth() { return Value::error("the value is neither true nor false"); }

Value plus(CallContext& /*context*/, Arguments terms) {
  if (terms.size() < 2) return terms.empty() ? Value::integer(0) : unary_plus(terms[0]);
  Value sum = add(terms[0], terms[1]);
  for (const Value& term : terms.subspan(2)) sum = add(sum, term);
  return sum;
}

Value minus(const Value& a, const std::optional<Value>& b) { return b ? subtract(a, *b) : negate(a); }

template <bool wanted>
bool is_equal(const Value& a, const Value& b) {
  const Value same = equal(a, b);
  return (same.is_bound() && same.truth()) == wanted;
}

Value logical_not(const Value& value) {
  const auto truth = effective_boolean(value);
  return truth ? Value::boolean(!*truth) : no_truth();
}

/// One `decisive` operand settles the answer, even beside an error.
template <bool decisive>
Value connective(CallContext& /*context*/, Arguments operands) {
  Value answer = Value::boolean(!decisive);
  for (const Value& operand : operands) {
    const auto truth = effective_boolean(operand);
    if (truth == decisive) return Value::boolean(decisive);
    if (!truth) answer = no_truth();
  }
  return answer;
}

// clang-format off
constexpr Row rows[] = {
  {"rq:plus", variadic(0, plus), "The operator +, over any number of arguments.", "3, 4", "7"},
  {"rq:minus", typed<minus>, "The operator -, binary or unary.", "3, 4", "-1"},
  {"rq:mult", typed<multiply>, "The operator *.", "3, 4", "12"},
  {"rq:divis", typed<divide>, "The operator /.", "3, 4", "0.75"},
  {"rq:eq", typed<equal>, "The operator =.", "3, 3.0", "true"},
  {"rq:ne", typed<not_equal>, "The operator !=.", "3, 4", "true"},
  {"rq:equal", typed<is_equal<true>>, "LDScript's operator ==: like =, but false where that is an error.", "3, '3'^^<urn:unit>", "false"},
  {"rq:diff", typed<is_equal<false>>, "LDScript's operator !==, the opposite of ==.", "3, '3'^^<urn:unit>", "true"},
  {"rq:lt", typed<less>, "The operator <.", "3, 4", "true"},
  {"rq:le", typed<less_or_equal>, "The operator <=.", "4, 4", "true"},
  {"rq:gt", typed<greater>, "The operator >.", "3, 4", "false"},
  {"rq:ge", typed<greater_or_equal>, "The operator >=.", "3, 4", "false"},
  {"rq:not fn:not", typed<logical_not>, "The opposite of the effective boolean value.", "0", "true"},
  {"rq:and", variadic(0, connective<false>), "Whether all the arguments are true.", "true, false", "false"},
  {"rq:or", variadic(0, connective<true>), "Whether any of the arguments is true.", "true, false", "true"},
};
// clang-format on

}  // namespace

void add_operators(Registry& registry) { add_rows(registry, rows); }

}  // namespace rasqal_ext
