#include "ldscript/interpreter/node.h"

#include "datatypes/operators.h"

namespace rasqal_ext::ldscript {

Truth Node::test(Frame& frame) const { return truth_of(frame, evaluate(frame)); }

const char* Node::perform(Frame& frame) const { return evaluate(frame).error_cause(); }

Value Node::raise(Frame& frame, const char* cause) const {
  if (cause == nullptr) cause = "an argument has the wrong type";
  frame.machine.trace(cause, place_);
  return Value::error(cause);
}

Truth Node::effective_truth(Frame& frame, const Value& value) const {
  if (!value.is_bound()) return frame.machine.fail_condition(value);
  const std::optional<bool> effective = effective_boolean(value);
  return effective ? truth(*effective)
                   : frame.machine.fail_condition(raise(frame, "the condition is neither true nor false"));
}

Value Condition::evaluate(Frame& frame) const {
  const Truth outcome = test(frame);
  if (outcome == Truth::Error) return Value::error(frame.machine.condition_error);
  return Value::boolean(outcome == Truth::True);
}

}  // namespace rasqal_ext::ldscript
