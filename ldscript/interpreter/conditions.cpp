#include <algorithm>
#include <variant>

#include "datatypes/operators.h"
#include "datatypes/vocabulary.h"
#include "ldscript/interpreter/compiler.h"
#include "ldscript/interpreter/machine.h"
#include "ldscript/interpreter/operand.h"
#include "ldscript/values/candidate_set.h"

namespace rasqal_ext::ldscript {
namespace {

/// Fewer constants are compared one by one.
constexpr std::ptrdiff_t fewest_hashed = 8;

/// `&&` and `||`: one decisive operand outweighs the errors of the others.
class Logical final : public Condition {
 public:
  Logical(Place place, bool decisive, const Nodes& operands)
      : Condition(place), decisive_(decisive), operands_(operands.begin(), operands.end()) {}

  Truth test(Frame& frame) const override {
    const char* error = nullptr;
    for (const Guard& operand : operands_) {
      const Truth outcome = operand.test(frame);
      if (outcome == truth(decisive_)) return outcome;
      if (outcome != Truth::Error) continue;
      error = frame.machine.condition_error;
      if (error == returning) break;
    }
    return error != nullptr ? frame.machine.fail_condition(Value::error(error)) : truth(!decisive_);
  }

 private:
  bool decisive_;
  std::vector<Guard> operands_;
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
  /// One expression, or many constants that follow each other.
  using Candidates = std::variant<const Node*, CandidateSet>;

  Membership(Place place, const Node* wanted, std::vector<Candidates> candidates)
      : Condition(place), wanted_(wanted), candidates_(std::move(candidates)) {}

  Truth test(Frame& frame) const override {
    if (candidates_.empty()) return Truth::False;
    const Value wanted = wanted_->evaluate(frame);
    if (!wanted.is_bound()) return frame.machine.fail_condition(wanted);
    frame.machine.budget().tick(std::ssize(candidates_));
    const char* error = nullptr;
    for (const Candidates& candidates : candidates_) {
      const Value same = compare(frame, wanted, candidates);
      if (same.is_bound() && same.truth()) return Truth::True;
      if (!same.is_bound()) error = same.error_cause();
      if (error == returning) break;
    }
    return error != nullptr ? frame.machine.fail_condition(Value::error(error)) : Truth::False;
  }

 private:
  Value compare(Frame& frame, const Value& wanted, const Candidates& candidates) const {
    if (const auto* set = std::get_if<CandidateSet>(&candidates))
      return checked(frame, set->contains(wanted));
    const Value candidate = std::get<const Node*>(candidates)->evaluate(frame);
    return candidate.is_bound() ? checked(frame, equal(wanted, candidate)) : candidate;
  }

  const Node* wanted_;
  std::vector<Candidates> candidates_;
};

class Choice final : public Node {
 public:
  Choice(Place place, const Nodes& operands)
      : Node(place), condition_(operands[0]), then_(operands[1]), otherwise_(operands[2]) {}

  Value evaluate(Frame& frame) const override {
    const Truth outcome = condition_.test(frame);
    if (outcome == Truth::Error) [[unlikely]]
      return Value::error(frame.machine.condition_error);
    if (outcome == Truth::True) return then_.get(frame);
    return otherwise_.get(frame);
  }

  const char* perform(Frame& frame) const override {
    const Truth outcome = condition_.test(frame);
    if (outcome == Truth::Error) [[unlikely]]
      return frame.machine.condition_error;
    if (outcome == Truth::True) return then_.node->perform(frame);
    // An `if` without `else` has a constant there.
    return otherwise_.peek(frame) != nullptr ? nullptr : otherwise_.node->perform(frame);
  }

 private:
  Guard condition_;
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

/// The operands of a comparison of a variable with a constant, in either order.
struct VariableTest {
  const syntax::Expression* variable = nullptr;
  const syntax::Expression* constant = nullptr;
};

VariableTest as_variable_test(const syntax::Expression& expression, const std::string& comparison) {
  const auto* call = expression.as<syntax::Call>();
  if (call == nullptr || call->iri != comparison || call->arguments.size() != 2) return {};
  VariableTest test{call->arguments[0].get(), call->arguments[1].get()};
  if (syntax::as_variable(*test.variable) == nullptr) std::swap(test.variable, test.constant);
  const bool fits =
      syntax::as_variable(*test.variable) != nullptr && test.constant->as<syntax::Constant>() != nullptr;
  return fits ? test : VariableTest{};
}

}  // namespace

/// A long run of `?x = 1 || ?x = 2` is an IN, and one of `?x != 1 && ?x != 2` a NOT IN.
const Node* Compiler::compile_chain(const syntax::Special& chain, Place place) {
  const bool is_or = chain.form == syntax::Special::Form::Or;
  const std::string comparison = ns::rq(is_or ? "eq" : "ne");
  Nodes operands;
  for (auto next = chain.operands.begin(); next != chain.operands.end();) {
    const syntax::Expression* variable = as_variable_test(**next, comparison).variable;
    const auto run_end = std::find_if(next, chain.operands.end(), [&](const syntax::ExpressionPtr& operand) {
      const syntax::Expression* other = as_variable_test(*operand, comparison).variable;
      return other == nullptr || *syntax::as_variable(*other) != *syntax::as_variable(*variable);
    });
    if (run_end - next < fewest_hashed) {
      operands.push_back(compile(**next++));
      continue;
    }
    Nodes members{compile(*variable)};
    for (; next != run_end; ++next)
      members.push_back(compile(*as_variable_test(**next, comparison).constant));
    const Node* membership = make_membership(members, variable->place);
    operands.push_back(is_or ? membership : make_not(membership, variable->place));
  }
  return module_.make<Logical>(place, is_or, operands);
}

const Node* Compiler::make_membership(const Nodes& operands, Place place) {
  const auto is_term = [](const Node* node) {
    return node->constant() != nullptr && node->constant()->is_bound() && !node->constant()->is_container();
  };
  std::vector<Membership::Candidates> candidates;
  for (auto next = operands.begin() + 1; next != operands.end();) {
    const auto run_end = std::find_if_not(next, operands.end(), is_term);
    if (run_end - next < fewest_hashed) {
      candidates.emplace_back(*next++);
      continue;
    }
    std::vector<Value> terms;
    for (; next != run_end; ++next) terms.push_back(*(*next)->constant());
    candidates.emplace_back(CandidateSet(std::move(terms)));
  }
  return module_.make<Membership>(place, operands[0], std::move(candidates));
}

const Node* Compiler::make_condition(syntax::Special::Form form, Nodes operands, Place place) {
  using enum syntax::Special::Form;
  if (form == In) return make_membership(operands, place);
  if (form == If) return module_.make<Choice>(place, operands);
  if (form == Safe || form == Bound) return module_.make<ldscript::Safe>(place, operands[0]);
  return module_.make<ldscript::Coalesce>(place, std::move(operands));
}

const Node* Compiler::make_not(const Node* operand, Place place) { return module_.make<Not>(place, operand); }

}  // namespace rasqal_ext::ldscript
