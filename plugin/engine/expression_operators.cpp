#include <absl/container/flat_hash_map.h>

#include <utility>

#include "datatypes/operators.h"
#include "plugin/engine/operator.h"
#include "plugin/engine/recurrence.h"

namespace rasqal_ext::engine {
namespace {

constexpr std::size_t most_results_kept = 1 << 16;
constexpr std::size_t longest_text_kept = 256;

bool is_worth_keeping(const Value& result) {
  // A list can be changed, so each evaluation has to make its own.
  return !result.is_container() && (!result.is_text() || result.text().size() <= longest_text_kept);
}
bool is_worth_keeping(TermId /*result*/) { return true; }
bool is_worth_keeping(bool /*result*/) { return true; }

template <class Result>
struct Results {
  Recurrence recurrence;
  absl::flat_hash_map<TermId, Result> by_argument;
};

template <class Result, class Convert>
Result remembered(const Evaluator& evaluator, Frame& frame, const Convert& convert) {
  const Call& call = *evaluator.call;
  if (!evaluator.cell) return convert(frame.evaluate(call));
  auto& [recurrence, known] = frame.state.at<Results<Result>>(*evaluator.cell);
  const TermId argument = frame.row[call.arguments[0]];
  if (!recurrence.pays() || argument == unnumbered_term) return convert(frame.evaluate(call));
  if (const auto found = known.find(argument); found != known.end()) {
    recurrence.hit();
    return found->second;
  }
  recurrence.miss();
  Value value = frame.evaluate(call);
  const bool may_change =
      value.is_container() || (!frame.terms.is_stored(argument) && frame.terms[argument].is_container());
  Result result = convert(std::move(value));
  if (!may_change && known.size() < most_results_kept && is_worth_keeping(result))
    known.emplace(argument, result);
  return result;
}

bool is_true(const Value& value) {
  return value.is(Kind::Boolean) ? value.truth() : effective_boolean(value).value_or(false);
}

struct Filter final : Operator {
  explicit Filter(Evaluator test) : condition(test) {}

  bool run(Frame& frame, Next next) const override { return !condition.truth(frame) || proceed(frame, next); }
  bool is_shareable() const override { return condition.call->is_self_contained(); }
  std::optional<Slot> term_read() const override { return condition.term_read(); }

  Evaluator condition;
};

struct CompareTerms final : Operator {
  CompareTerms(const Call& test, Cell state)
      : condition(test), first(test.arguments[0]), second(test.arguments[1]), cell(state) {}

  /// Some ids of IRIs and blank nodes, each at its remainder. Most filters have a side with few terms.
  struct Resources {
    std::array<TermId, 256> ids{};
  };

  bool run(Frame& frame, Next next) const override { return !passes(frame) || proceed(frame, next); }
  bool is_shareable() const override { return true; }

  bool passes(Frame& frame) const {
    const TermId a = frame.row[first];
    const TermId b = frame.row[second];
    const bool have_ids = std::min(a, b) != no_term && std::max(a, b) != unnumbered_term;
    if (!have_ids || (condition.comparison != algebra::Comparison::SameTerm && !has_resource(frame, a, b)))
      return is_true(frame.evaluate(condition));
    return (a == b) != (condition.comparison == algebra::Comparison::Unequal);
  }

  bool has_resource(Frame& frame, TermId a, TermId b) const {
    auto& known = frame.state.at<Resources>(cell).ids;
    if (known[a % known.size()] == a || known[b % known.size()] == b) return true;
    bool has_one = false;
    for (const TermId term : {a, b}) {
      if (!frame.terms[term].is_resource()) continue;
      known[term % known.size()] = term;
      has_one = true;
    }
    return has_one;
  }

  const Call& condition;
  Slot first;
  Slot second;
  Cell cell;
};

struct Extend : Operator {
  Extend(Evaluator evaluator, Slot slot, StartsSolution starts)
      : value(evaluator), target(slot), starts_solution(starts == StartsSolution::Yes) {}

  bool run(Frame& frame, Next next) const override {
    if (starts_solution) frame.execution.context().begin_solution();
    const TermId id = value.id(frame);
    return proceed_joined(frame, {&target, 1}, {&id, 1}, next);
  }
  bool is_shareable() const override { return value.call->is_self_contained(); }
  std::optional<Slot> term_read() const override { return value.term_read(); }

  Evaluator value;
  Slot target;
  bool starts_solution;
};

struct ExtendUnnumbered final : Extend {
  using Extend::Extend;

  bool run(Frame& frame, Next next) const override {
    if (starts_solution) frame.execution.context().begin_solution();
    Value result = value.value(frame);
    if (!result.is_bound()) return proceed(frame, next);
    frame.row[target] = frame.hold_unnumbered(target, std::move(result));
    const bool more = proceed(frame, next);
    frame.row[target] = no_term;
    return more;
  }
};

}  // namespace

Value Frame::evaluate(const Call& call) const {
  if (!call.function) return value(call.arguments[0]);
  budget.tick(4);
  if (call.arguments.size() == 1) {
    const Value argument = value(call.arguments[0]);
    return call.function->evaluate(execution.context(), {&argument, 1});
  }
  absl::InlinedVector<Value, 6> values;
  for (const Slot slot : call.arguments) values.push_back(value(slot));
  return call.function->evaluate(execution.context(), values);
}

Value Evaluator::value(Frame& frame) const {
  return remembered<Value>(*this, frame, [](Value result) { return result; });
}

TermId Evaluator::id(Frame& frame) const {
  if (!call->function) return frame.row[call->arguments[0]];
  return remembered<TermId>(*this, frame, [&](const Value& result) { return frame.terms.intern(result); });
}

bool Evaluator::truth(Frame& frame) const { return remembered<bool>(*this, frame, is_true); }

OperatorPtr filter(Evaluator condition) { return std::make_unique<Filter>(condition); }
OperatorPtr compare_terms(const Call& condition, Cell cell) {
  return std::make_unique<CompareTerms>(condition, cell);
}
OperatorPtr extend(Evaluator value, Slot target, StartsSolution starts) {
  return std::make_unique<Extend>(value, target, starts);
}
OperatorPtr extend_unnumbered(Evaluator value, Slot target, StartsSolution starts) {
  return std::make_unique<ExtendUnnumbered>(value, target, starts);
}

}  // namespace rasqal_ext::engine
