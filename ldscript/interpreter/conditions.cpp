#include "datatypes/operators.h"
#include "ldscript/interpreter/compiler.h"
#include "ldscript/interpreter/machine.h"
#include "ldscript/interpreter/operand.h"

namespace rasqal_ext::ldscript {
namespace {

/// `&&` and `||`: one decisive operand outweighs the errors of the others.
class Logical final : public Condition {
 public:
  Logical(Place place, bool decisive, Nodes operands)
      : Condition(place), decisive_(decisive), operands_(std::move(operands)) {}

  Truth test(Frame& frame) const override {
    const char* error = nullptr;
    for (const Node* operand : operands_) {
      const Truth outcome = operand->test(frame);
      if (outcome == truth(decisive_)) return outcome;
      if (outcome != Truth::Error) continue;
      error = frame.machine.condition_error;
      if (error == returning) break;
    }
    return error != nullptr ? frame.machine.fail_condition(Value::error(error)) : truth(!decisive_);
  }

 private:
  bool decisive_;
  Nodes operands_;
};

class Not final : public Condition {
 public:
  Not(Place place, const Node* operand) : Condition(place), operand_(operand) {}
  Truth test(Frame& frame) const override {
    const Truth outcome = operand_->test(frame);
    return outcome == Truth::Error ? outcome : truth(outcome == Truth::False);
  }

 private:
  const Node* operand_;
};

/// `a IN (b, c)` is `a = b || a = c`.
class Membership final : public Condition {
 public:
  Membership(Place place, const Nodes& operands)
      : Condition(place), wanted_(operands[0]), candidates_(operands.begin() + 1, operands.end()) {}

  Truth test(Frame& frame) const override {
    if (candidates_.empty()) return Truth::False;
    const Value wanted = wanted_->evaluate(frame);
    if (!wanted.is_bound()) return frame.machine.fail_condition(wanted);
    frame.machine.budget().tick(std::ssize(candidates_));
    const char* error = nullptr;
    for (const Node* node : candidates_) {
      const Value candidate = node->evaluate(frame);
      const Value same = candidate.is_bound() ? checked(frame, equal(wanted, candidate)) : candidate;
      if (same.is_bound() && same.truth()) return Truth::True;
      if (!same.is_bound()) error = same.error_cause();
      if (error == returning) break;
    }
    return error != nullptr ? frame.machine.fail_condition(Value::error(error)) : Truth::False;
  }

 private:
  const Node* wanted_;
  Nodes candidates_;
};

class Choice final : public Node {
 public:
  Choice(Place place, const Nodes& operands)
      : Node(place), condition_(operands[0]), then_(operands[1]), otherwise_(operands[2]) {}

  Value evaluate(Frame& frame) const override {
    const Truth outcome = condition_->test(frame);
    if (outcome == Truth::Error) [[unlikely]]
      return Value::error(frame.machine.condition_error);
    return outcome == Truth::True ? then_.get(frame) : otherwise_.get(frame);
  }

 private:
  const Node* condition_;
  Operand then_;
  Operand otherwise_;
};

class Coalesce final : public Node {
 public:
  Coalesce(Place place, Nodes operands) : Node(place), operands_(std::move(operands)) {}

  Value evaluate(Frame& frame) const override {
    for (const Node* operand : operands_) {
      Value value = operand->probe(frame);
      if (value.is_bound() || value.error_cause() == returning) return value;
    }
    return raise(frame, "no argument of COALESCE has a value");
  }

 private:
  Nodes operands_;
};

/// Also BOUND, which is `safe` of a variable.
class Safe final : public Condition {
 public:
  Safe(Place place, const Node* operand) : Condition(place), operand_(operand) {}
  Truth test(Frame& frame) const override {
    const Value value = operand_->probe(frame);
    return value.error_cause() == returning ? frame.machine.fail_condition(value) : truth(value.is_bound());
  }

 private:
  const Node* operand_;
};

}  // namespace

const Node* Compiler::make_condition(syntax::Special::Form form, Nodes operands, Place place) {
  using enum syntax::Special::Form;
  if (form == And || form == Or) return module_.make<Logical>(place, form == Or, std::move(operands));
  if (form == In) return module_.make<Membership>(place, operands);
  if (form == If) return module_.make<Choice>(place, operands);
  if (form == Safe || form == Bound) return module_.make<ldscript::Safe>(place, operands[0]);
  return module_.make<ldscript::Coalesce>(place, std::move(operands));
}

const Node* Compiler::make_not(const Node* operand, Place place) { return module_.make<Not>(place, operand); }

}  // namespace rasqal_ext::ldscript
