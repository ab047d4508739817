#pragma once

#include <absl/container/inlined_vector.h>
#include <absl/functional/function_ref.h>

#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "plugin/algebra/logical_plan.h"
#include "plugin/engine/execution.h"
#include "plugin/engine/plan_state.h"

/// Operators push solutions through one row: each binds its slots, lets the rest of its pipeline run,
/// and puts the slots back. So each sees the bindings of those before it.
namespace rasqal_ext::engine {

using algebra::Call;
using algebra::IdRow;
using algebra::IdSink;
using algebra::Slot;
using Ids = absl::InlinedVector<TermId, 8>;
using Slots = std::vector<Slot>;

class JoinTable;

/// In a row, it stands for the value that the slot has in Frame::unnumbered.
inline constexpr TermId unnumbered_term = highest_term;

/// The state of one run of a plan. It is not in the operators, because a plan may run inside itself.
struct Frame {
  /// The solutions of a subpattern. It is solved once for each active graph, even if it has effects.
  struct Kept {
    std::shared_ptr<Graph> graph;
    std::shared_ptr<JoinTable> table;
  };

  Execution& execution;
  Budget& budget;
  Dictionary& terms;
  PlanState& state;
  TermId* row;
  /// The row as the run began: constants, and the variables that were substituted.
  IdRow initial_row;
  IdRow arguments;
  std::vector<Kept> kept;
  std::vector<Value> unnumbered;

  Value value(Slot slot) const { return row[slot] == unnumbered_term ? unnumbered[slot] : terms[row[slot]]; }

  /// Gives what the row is to have in the slot.
  TermId hold_unnumbered(Slot slot, Value value) {
    if (unnumbered.empty()) unnumbered.resize(initial_row.size());
    unnumbered[slot] = std::move(value);
    return unnumbered_term;
  }
  Kept& kept_at(std::size_t number) {
    if (kept.size() <= number) kept.resize(number + 1);
    return kept[number];
  }

  Ids values_of(std::span<const Slot> slots) const {
    Ids values(slots.size());
    for (std::size_t index = 0; index < slots.size(); ++index) values[index] = row[slots[index]];
    return values;
  }
  void assign(std::span<const Slot> slots, IdRow values) const {
    for (std::size_t index = 0; index < slots.size(); ++index) row[slots[index]] = values[index];
  }

  Value evaluate(const Call& call) const;
  TermId evaluate_to_id(const Call& call) const {
    return call.function ? terms.intern(evaluate(call)) : row[call.arguments[0]];
  }
};

/// Receives each solution at the end of a pipeline, and returns false to stop.
using Next = absl::FunctionRef<bool()>;

class Operator {
 public:
  virtual ~Operator() = default;
  /// False when `next` stopped it. The row is as it was in either case.
  virtual bool run(Frame& frame, Next next) const = 0;

  const Operator* successor = nullptr;

 protected:
  bool proceed(Frame& frame, Next next) const {
    frame.budget.check_stack();
    return successor != nullptr ? successor->run(frame, next) : next();
  }
  /// Proceeds with the row joined to `values`, unless they disagree. `no_term` agrees with anything.
  bool proceed_joined(Frame& frame, std::span<const Slot> slots, IdRow values, Next next) const;
};

/// Operators in a row. An empty one gives one solution.
struct Pipeline {
  const Operator* first = nullptr;

  bool run(Frame& frame, Next next) const {
    frame.budget.check_stack();
    return first != nullptr ? first->run(frame, next) : next();
  }
};

using OperatorPtr = std::unique_ptr<Operator>;

// Sources of solutions. Constants have slots too.
OperatorPtr scan(std::array<Slot, 3> slots);
OperatorPtr call_table(const algebra::TableFunction& function, Slots slots);
OperatorPtr join_arguments(Slots slots);
OperatorPtr join_rows(const algebra::Rows& rows);
/// Runs `input` once, on a row of its own. `number` is its place in Frame::kept.
OperatorPtr hash_join(Pipeline input, Slots slots, std::size_t number);
/// For an `input` that reads nothing of the row. It is hashed only once it is asked for again and again,
/// and then serves later runs of the plan too.
OperatorPtr lasting_hash_join(Pipeline input, Slots slots);

// Row by row.
OperatorPtr filter(const Call& condition);
OperatorPtr extend(const algebra::Extend& extension);
/// The same for a new variable that only expressions and the sink will read. Its values get no ids, so
/// each goes with its row.
OperatorPtr extend_unnumbered(const algebra::Extend& extension);
/// Puts in `slot`, which no variable has, a number that equal values share. `no_term` if it cannot tell yet.
OperatorPtr hash_value(const Call& value, Slot slot);
OperatorPtr optional(Pipeline right);
OperatorPtr union_of(std::vector<Pipeline> branches);
/// Runs `input` as if `hidden` were unbound, and joins its solutions to the row afterwards.
OperatorPtr isolate(Pipeline input, Slots hidden);
OperatorPtr in_graph(Pipeline input, Slot name);
/// MINUS when both sides always bind what they share: drops the row if `right` has a solution.
OperatorPtr unless(Pipeline right);
/// MINUS otherwise.
OperatorPtr hash_minus(Pipeline right, Slots shared, std::size_t number);

// Solution modifiers. Each sees all the solutions of its input.
OperatorPtr group(Pipeline input, const algebra::Group& grouping);
/// Only `columns` are kept, of the first `most` solutions.
OperatorPtr order(Pipeline input, const algebra::Order& ordering, Slots columns,
                  std::optional<std::uint64_t> most);
OperatorPtr distinct(Pipeline input, Slots columns);
OperatorPtr slice(Pipeline input, algebra::Window window);

}  // namespace rasqal_ext::engine
