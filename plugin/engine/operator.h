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

/// What the end of a pipeline makes of solutions that differ only in variables that nothing reads.
enum class Duplicates : std::uint8_t {
  Listed,   ///< it takes each
  Counted,  ///< one row may stand for them all, with their number in Frame::weight
  Ignored,  ///< one is as good as many
};

[[noreturn]] inline void refuse_count() { throw LimitExceeded("a group has more than 2^63 solutions"); }

inline std::uint64_t product_of_weights(std::uint64_t a, std::uint64_t b) {
  std::uint64_t product = 0;
  if (__builtin_mul_overflow(a, b, &product)) refuse_count();
  return product;
}
inline std::uint64_t sum_of_weights(std::uint64_t a, std::uint64_t b) {
  std::uint64_t sum = 0;
  if (__builtin_add_overflow(a, b, &sum)) refuse_count();
  return sum;
}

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
  /// How many solutions the row stands for. Only under Duplicates::Counted is it read.
  std::uint64_t weight = 1;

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
};

/// Call it before reading the term of row `index` of `count`. Terms lie all over memory, and each would be
/// waited for twice: for its value, and for its text.
template <class TermAt>
void prefetch_terms(const Dictionary& terms, std::size_t index, std::size_t count, const TermAt& term_at) {
  constexpr std::size_t distance = 8;
  if (index + 2 * distance >= count) return;
  terms.prefetch(term_at(index + 2 * distance));
  terms[term_at(index + distance)].prefetch();
}

/// Receives each solution at the end of a pipeline, and returns false to stop.
using Next = absl::FunctionRef<bool()>;

/// A row that has only one term, and how many solutions it stands for.
struct WeighedTerm {
  TermId term;
  std::uint64_t weight;
};

class Operator {
 public:
  virtual ~Operator() = default;
  /// False when `next` stopped it. The row is as it was in either case.
  virtual bool run(Frame& frame, Next next) const = 0;

  /// Whether several threads may run it at once, each in a Worker's frame.
  virtual bool is_shareable() const { return false; }

  /// Whether all that it does is to multiply a row's weight by a number that the term in `key` decides.
  virtual bool only_weighs(Slot /*key*/) const { return false; }
  /// If so, this does it for many rows at once. A row that it would drop gets the weight 0.
  virtual void weigh(Frame& /*frame*/, std::span<WeighedTerm> /*rows*/) const {}

  /// The variable whose term, and not only its id, it reads first.
  virtual std::optional<Slot> term_read() const { return std::nullopt; }
  /// Tells a source that the next step reads this variable's terms.
  virtual void fetch_ahead(Slot /*slot*/) {}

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
  bool is_shareable() const {
    return all_steps([](const Operator& step) { return step.is_shareable(); });
  }
  bool only_weighs(Slot key) const {
    return all_steps([&](const Operator& step) { return step.only_weighs(key); });
  }
  void weigh(Frame& frame, std::span<WeighedTerm> rows) const {
    frame.budget.check_stack();
    for (const Operator* step = first; step != nullptr; step = step->successor) step->weigh(frame, rows);
  }

 private:
  template <class Test>
  bool all_steps(const Test& test) const {
    const Operator* step = first;
    while (step != nullptr && test(*step)) step = step->successor;
    return step == nullptr;
  }
};

using OperatorPtr = std::unique_ptr<Operator>;

/// A call as one operator makes it. With a cell, it is made once for each term, for as long as terms recur.
/// An operator uses only one of the three methods.
struct Evaluator {
  const Call* call;
  std::optional<Cell> cell;

  Value value(Frame& frame) const;
  TermId id(Frame& frame) const;
  bool truth(Frame& frame) const;
  std::optional<Slot> term_read() const {
    return call->function && !call->arguments.empty() ? std::optional(call->arguments[0]) : std::nullopt;
  }
};

// Sources of solutions, beside those of scans.h. Constants have slots too.
OperatorPtr call_table(const algebra::TableFunction& function, Slots slots);
OperatorPtr join_arguments(Slots slots);
OperatorPtr join_rows(const algebra::Rows& rows);
/// Runs `input` once, on a row of its own. `number` is its place in Frame::kept.
OperatorPtr hash_join(Pipeline input, Slots slots, std::size_t number);
/// For an `input` that reads nothing of the row but `keys`, which are substituted. It is hashed only once it
/// is asked for again and again with the same keys, and then serves later runs of the plan too.
OperatorPtr lasting_hash_join(Pipeline input, Slots slots, Slots keys = {});

// Row by row.
OperatorPtr filter(Evaluator condition);
/// For a condition with a `comparison`. Ids decide, unless both terms are literals.
OperatorPtr compare_terms(const Call& condition, Cell cell);
/// Whether BNODE("x") is to give a new node from here on.
enum class StartsSolution : bool { No, Yes };
OperatorPtr extend(Evaluator value, Slot target, StartsSolution starts);
/// The same for a new variable that only expressions and the sink will read. Its values get no ids, so
/// each goes with its row.
OperatorPtr extend_unnumbered(Evaluator value, Slot target, StartsSolution starts);
/// Puts in `slot`, which no variable has, a number that equal values share. `no_term` if it cannot tell yet.
OperatorPtr hash_value(const Call& value, Slot slot);
OperatorPtr optional(Pipeline right);
OperatorPtr union_of(std::vector<Pipeline> branches);
/// Runs `input` as if `hidden` were unbound, and joins its solutions to the row afterwards.
OperatorPtr isolate(Pipeline input, Slots hidden);
OperatorPtr in_graph(Pipeline input, Slot name);
/// Keeps the row if `right` has a solution, or else if it has none: a semi-join or an anti-join.
OperatorPtr exists(Pipeline right, bool is_negated);
/// The same for a `right` that costs more than remembering its answer for the `arguments` does.
OperatorPtr cached_exists(Pipeline right, bool is_negated, Slots arguments, Cell cell);
/// MINUS, where a side may leave unbound what they share.
OperatorPtr hash_minus(Pipeline right, Slots shared, std::size_t number);
/// Adds the solutions that pass to `total`.
OperatorPtr count_rows(std::uint64_t& total, Duplicates duplicates);

// Solution modifiers. Each sees all the solutions of its input.
/// `arguments` has the slots that each aggregate reads: none if it only counts.
OperatorPtr group(Pipeline input, const algebra::Group& grouping, std::vector<Slots> arguments, Cell cell);
/// `keys` has the slot of each key's value. Only `columns` are kept, of the first `most` solutions.
OperatorPtr order(Pipeline input, const algebra::Order& ordering, Slots keys, Slots columns,
                  std::optional<std::uint64_t> most);
OperatorPtr distinct(Pipeline input, Slots columns);
OperatorPtr slice(Pipeline input, algebra::Window window);

}  // namespace rasqal_ext::engine
