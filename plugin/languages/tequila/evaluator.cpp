#include "plugin/languages/tequila/evaluator.h"

#include <absl/container/inlined_vector.h>

#include "datatypes/operators.h"
#include "datatypes/vocabulary.h"
#include "functions/regex.h"

namespace rasqal_ext::languages::tequila {
namespace {

using Form = Expression::Form;

Value no_truth_value() { return Value::error("the operand has no boolean value"); }

/// Terms that cannot be compared by value are compared as terms.
bool are_equal(const Value& left, const Value& right) {
  const Value verdict = equal(left, right);
  return verdict.is_bound() ? verdict.truth() : same_term(left, right);
}

}  // namespace

Value Evaluator::evaluate(const Expression& expression) {
  context_.budget().tick();
  context_.budget().check_stack();
  const std::vector<Expression>& operands = expression.operands;
  switch (expression.form) {
    case Form::Constant:
    case Form::Variable:
    case Form::Query: return leaves_(expression);
    case Form::Bracketed: return evaluate(operands[0]);
    case Form::Bound: return Value::boolean(evaluate(operands[0]).is_bound());
    case Form::Negate: return negate(evaluate(operands[0]));
    case Form::UnaryPlus: return unary_plus(evaluate(operands[0]));
    case Form::Not: {
      const std::optional<bool> truth = effective_boolean(evaluate(operands[0]));
      return truth ? Value::boolean(!*truth) : no_truth_value();
    }
    case Form::Builtin:
    case Form::Call: return call(expression);
    case Form::Chain: break;
  }
  const Operator first = expression.operators[0];
  if (first == Operator::Or || first == Operator::And) return connect(expression, first == Operator::Or);
  Value result = evaluate(operands[0]);
  for (std::size_t i = 1; i < operands.size() && result.is_bound(); ++i) {
    const Value right = evaluate(operands[i]);
    result = right.is_bound() ? apply(expression.operators[i - 1], result, right) : right;
  }
  return result;
}

/// One `decisive` operand outweighs any error.
Value Evaluator::connect(const Expression& chain, bool decisive) {
  Value result = Value::boolean(!decisive);
  for (const Expression& operand : chain.operands) {
    const std::optional<bool> truth = effective_boolean(evaluate(operand));
    if (truth == decisive) return Value::boolean(decisive);
    if (!truth) result = no_truth_value();
  }
  return result;
}

Value Evaluator::apply(Operator infix, const Value& left, const Value& right) {
  switch (infix) {
    case Operator::Equal: return Value::boolean(are_equal(left, right));
    case Operator::NotEqual: return Value::boolean(!are_equal(left, right));
    case Operator::Less: return less(left, right);
    case Operator::Greater: return greater(left, right);
    case Operator::LessOrEqual: return less_or_equal(left, right);
    case Operator::GreaterOrEqual: return greater_or_equal(left, right);
    case Operator::Like: return like(left, right);
    case Operator::Plus: return plus(left, right);
    case Operator::Minus: return subtract(left, right);
    case Operator::Times: return multiply(left, right);
    default: return divide(left, right);
  }
}

Value Evaluator::plus(const Value& left, const Value& right) {
  if (left.is_numeric())
    return right.is_numeric() ? add(left, right) : Value::error("only a number adds to one");
  if (left.is(Kind::Blank)) return context_.data().terms()[blanks_.concatenate(left, right)];
  if (right.is(Kind::Blank)) return Value::error("a blank node has no text");
  std::string text = left.lexical();
  const std::string suffix = right.lexical();
  Budget& budget = context_.budget();
  budget.require(&Limits::string_bytes, text.size() + suffix.size());
  budget.reserve_memory(text.size() + suffix.size());
  text += suffix;
  budget.tick(static_cast<std::int64_t>(text.size() / 64));
  return left.is(Kind::Iri) ? Value::iri(text) : Value::string(text);
}

Value Evaluator::like(const Value& text, const Value& pattern) {
  if (text.is(Kind::Blank) || !pattern.is_literal()) return Value::error("'like' needs a text and a literal");
  const std::string written = pattern.lexical();
  // Alone first: the brackets around it would mend a pattern such as `a)(b`.
  if (const char* cause = context_.regex(written, "").error()) return Value::error(cause);
  return context_.regex("^(?:" + written + ")$", "").matches(text.lexical());
}

Value Evaluator::call(const Expression& expression) {
  absl::InlinedVector<Value, 3> arguments;
  for (const Expression& operand : expression.operands) arguments.push_back(evaluate(operand));
  // The registry's built-ins are SPARQL 1.1's, which widened these two.
  if (expression.form == Form::Builtin && arguments[0].is(Kind::LangString) &&
      (expression.function == ns::rq("regex") || expression.function == ns::rq("datatype"))) {
    return Value::error("the literal has a language tag");
  }
  return context_.call(expression.function, arguments);
}

}  // namespace rasqal_ext::languages::tequila
