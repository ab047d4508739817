#include "plugin/languages/versa/plain.h"

#include <absl/container/inlined_vector.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "datatypes/limits/current_query.h"
#include "plugin/languages/versa/functions.h"

namespace rasqal_ext::languages::versa {
namespace {

using Form = Phrase::Form;
using Values = std::span<const Item>;

double calculate(double left, Operator operation, double right) {
  switch (operation) {
    case Operator::Add: return left + right;
    case Operator::Subtract: return left - right;
    case Operator::Multiply: return left * right;
    case Operator::Divide: return left / right;
    default: return std::fmod(left, right);
  }
}

template <class Body>
PlainExpression applying(const Phrase& phrase, bool takes_context, Body body) {
  std::vector<PlainExpression> operands;
  for (const Phrase& operand : phrase.operands) {
    if (!operands.emplace_back(compile_plain(operand))) return nullptr;
  }
  return [operands = std::move(operands), takes_context, body = std::move(body)](const Item& context) {
    Budget& budget = current_budget();
    budget.check_stack();
    budget.tick(std::ssize(operands));
    absl::InlinedVector<Item, 3> values;
    if (takes_context) values.push_back(context);
    for (const PlainExpression& operand : operands) values.push_back(operand(context));
    return body(Values(values));
  };
}

PlainExpression compile_call(const Phrase& call) {
  const std::size_t count = call.operands.size();
  if ((call.name == "and" || call.name == "or") && count != 0) {
    return applying(call, false, [is_or = call.name == "or"](Values values) {
      return Item::boolean(is_or ? std::ranges::any_of(values, &Item::as_boolean)
                                 : std::ranges::all_of(values, &Item::as_boolean));
    });
  }
  const Builtin* builtin = find_builtin(call.name);
  if (builtin == nullptr || !builtin->arity.allows(count) || !is_plain(*builtin, count)) return nullptr;
  const bool takes_context = count < builtin->context_below;
  return applying(call, takes_context, [builtin, site = call.site, takes_context](Values values) {
    return builtin->body({nullptr, site, values, takes_context});
  });
}

}  // namespace

PlainExpression compile_plain(const Phrase& phrase) {
  current_budget().check_stack();
  switch (phrase.form) {
    case Form::Constant: return [value = phrase.constant](const Item&) { return value.borrowed(); };
    case Form::Context: return [](const Item& context) { return context; };
    case Form::Negation:
      return applying(phrase, false, [](Values values) { return Item::number(-values[0].as_number()); });
    case Form::Arithmetic:
      return applying(phrase, false,
                      [operators = phrase.operators](Values values) { return calculate(values, operators); });
    case Form::Call: return compile_call(phrase);
    default: return nullptr;
  }
}

Item calculate(Values values, std::span<const Operator> operators) {
  double result = values[0].as_number();
  for (std::size_t index = 0; index < operators.size(); ++index)
    result = calculate(result, operators[index], values[index + 1].as_number());
  return Item::number(result);
}

}  // namespace rasqal_ext::languages::versa
