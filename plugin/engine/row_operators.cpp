#include <utility>

#include "datatypes/operators.h"
#include "ldscript/values/graph_value.h"
#include "plugin/engine/operator.h"
#include "plugin/engine/row_set.h"

namespace rasqal_ext::engine {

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

bool Operator::proceed_joined(Frame& frame, std::span<const Slot> slots, IdRow values, Next next) const {
  frame.budget.tick();
  absl::InlinedVector<Slot, 8> filled;
  bool agrees = true;
  for (std::size_t index = 0; agrees && index < slots.size(); ++index) {
    TermId& cell = frame.row[slots[index]];
    if (values[index] == no_term || values[index] == cell) continue;
    agrees = cell == no_term;
    if (agrees) {
      cell = values[index];
      filled.push_back(slots[index]);
    }
  }
  const bool more = !agrees || proceed(frame, next);
  for (const Slot slot : filled) frame.row[slot] = no_term;
  return more;
}

namespace {

struct Scan final : Operator {
  explicit Scan(std::array<Slot, 3> places) : slots(places) {}

  bool run(Frame& frame, Next next) const override {
    TermId& subject = frame.row[slots[0]];
    TermId& predicate = frame.row[slots[1]];
    TermId& object = frame.row[slots[2]];
    const Triple pattern{subject, predicate, object};
    const bool more = frame.execution.scope().graph->for_each(pattern, [&](const Triple& triple) {
      frame.budget.tick();
      subject = triple[0];
      predicate = triple[1];
      object = triple[2];
      // A variable that stands twice has been overwritten if the two terms differ.
      return subject != triple[0] || predicate != triple[1] || proceed(frame, next);
    });
    subject = pattern[0];
    predicate = pattern[1];
    object = pattern[2];
    return more;
  }

  std::array<Slot, 3> slots;
};

struct CallTable final : Operator {
  CallTable(const algebra::TableFunction& called, Slots arguments)
      : function(called), slots(std::move(arguments)) {}

  bool run(Frame& frame, Next next) const override {
    algebra::Table& table = frame.state.table(function, frame.execution.context());
    return table.solve(*frame.execution.scope().graph, frame.values_of(slots),
                       [&](IdRow values) { return proceed_joined(frame, slots, values, next); });
  }

  const algebra::TableFunction& function;
  Slots slots;
};

struct JoinArguments final : Operator {
  explicit JoinArguments(Slots parameters) : slots(std::move(parameters)) {}
  bool run(Frame& frame, Next next) const override {
    return proceed_joined(frame, slots, frame.arguments, next);
  }

  Slots slots;
};

struct Filter final : Operator {
  explicit Filter(const Call& test) : condition(test) {}

  bool run(Frame& frame, Next next) const override {
    const Value value = frame.evaluate(condition);
    const bool passes = value.is(Kind::Boolean) ? value.truth() : effective_boolean(value).value_or(false);
    return !passes || proceed(frame, next);
  }

  const Call& condition;
};

struct Extend : Operator {
  explicit Extend(const algebra::Extend& form)
      : extension(form), starts_solution(form.input->as<algebra::Extend>() == nullptr) {}

  bool run(Frame& frame, Next next) const override {
    if (starts_solution) frame.execution.context().begin_solution();
    const TermId value = frame.evaluate_to_id(extension.value);
    return proceed_joined(frame, {&extension.target, 1}, {&value, 1}, next);
  }

  const algebra::Extend& extension;
  bool starts_solution;
};

struct ExtendUnnumbered final : Extend {
  using Extend::Extend;

  bool run(Frame& frame, Next next) const override {
    if (starts_solution) frame.execution.context().begin_solution();
    Value value = frame.evaluate(extension.value);
    if (!value.is_bound()) return proceed(frame, next);
    frame.row[extension.target] = frame.hold_unnumbered(extension.target, std::move(value));
    const bool more = proceed(frame, next);
    frame.row[extension.target] = no_term;
    return more;
  }
};

struct Optional final : Operator {
  explicit Optional(Pipeline side) : right(side) {}

  bool run(Frame& frame, Next next) const override {
    bool matched = false;
    const bool more = right.run(frame, [&] {
      matched = true;
      return proceed(frame, next);
    });
    return matched ? more : proceed(frame, next);
  }

  Pipeline right;
};

struct Union final : Operator {
  explicit Union(std::vector<Pipeline> pipelines) : branches(std::move(pipelines)) {}

  bool run(Frame& frame, Next next) const override {
    return std::ranges::all_of(
        branches, [&](Pipeline branch) { return branch.run(frame, [&] { return proceed(frame, next); }); });
  }

  std::vector<Pipeline> branches;
};

struct Isolate final : Operator {
  Isolate(Pipeline pipeline, Slots slots) : input(pipeline), hidden(std::move(slots)) {}

  bool run(Frame& frame, Next next) const override {
    const Ids outer = frame.values_of(hidden);
    for (const Slot slot : hidden) frame.row[slot] = no_term;
    const bool more = input.run(frame, [&] { return proceed_joined(frame, hidden, outer, next); });
    frame.assign(hidden, outer);
    return more;
  }

  Pipeline input;
  Slots hidden;
};

struct InGraph final : Operator {
  InGraph(Pipeline pipeline, Slot slot) : input(pipeline), name(slot) {}

  bool run(Frame& frame, Next next) const override {
    if (frame.row[name] != no_term) return run_in_named(frame, next);
    bool more = true;
    for (const TermId each : frame.execution.scope().dataset->names()) {
      frame.budget.tick();
      frame.row[name] = each;
      more = run_in_named(frame, next);
      if (!more) break;
    }
    frame.row[name] = no_term;
    return more;
  }

  bool run_in_named(Frame& frame, Next next) const {
    const Execution::Scope& outer = frame.execution.scope();
    const Value term = frame.terms[frame.row[name]];
    const Execution::Scope inner{outer.dataset, term.is(Kind::Graph) ? ldscript::graph_of(term)
                                                                     : outer.dataset->named(frame.row[name])};
    if (!inner.graph) return true;
    const Execution::Entered entered(frame.execution, inner);
    return input.run(frame, [&] {
      const Execution::Entered left(frame.execution, outer);
      return proceed(frame, next);
    });
  }

  Pipeline input;
  Slot name;
};

struct Unless final : Operator {
  explicit Unless(Pipeline side) : right(side) {}

  bool run(Frame& frame, Next next) const override {
    const bool has_solution = !right.run(frame, [] { return false; });
    return has_solution || proceed(frame, next);
  }

  Pipeline right;
};

struct Distinct final : Operator {
  Distinct(Pipeline pipeline, Slots slots) : input(pipeline), columns(std::move(slots)) {}

  bool run(Frame& frame, Next next) const override {
    RowSet seen(columns.size());
    return input.run(frame,
                     [&] { return !seen.insert(frame.values_of(columns)).second || proceed(frame, next); });
  }

  Pipeline input;
  Slots columns;
};

struct Slice final : Operator {
  Slice(Pipeline pipeline, algebra::Window part) : input(pipeline), window(part) {}

  bool run(Frame& frame, Next next) const override {
    if (window.limit == 0U) return true;
    std::uint64_t seen = 0;
    bool more = true;
    input.run(frame, [&] {
      if (++seen <= window.offset) return true;
      more = proceed(frame, next);
      return more && window.limit != seen - window.offset;
    });
    return more;
  }

  Pipeline input;
  algebra::Window window;
};

}  // namespace

OperatorPtr scan(std::array<Slot, 3> slots) { return std::make_unique<Scan>(slots); }
OperatorPtr call_table(const algebra::TableFunction& function, Slots slots) {
  return std::make_unique<CallTable>(function, std::move(slots));
}
OperatorPtr join_arguments(Slots slots) { return std::make_unique<JoinArguments>(std::move(slots)); }
OperatorPtr filter(const Call& condition) { return std::make_unique<Filter>(condition); }
OperatorPtr extend(const algebra::Extend& extension) { return std::make_unique<Extend>(extension); }
OperatorPtr extend_unnumbered(const algebra::Extend& extension) {
  return std::make_unique<ExtendUnnumbered>(extension);
}
OperatorPtr optional(Pipeline right) { return std::make_unique<Optional>(right); }
OperatorPtr union_of(std::vector<Pipeline> branches) { return std::make_unique<Union>(std::move(branches)); }
OperatorPtr isolate(Pipeline input, Slots hidden) {
  return std::make_unique<Isolate>(input, std::move(hidden));
}
OperatorPtr in_graph(Pipeline input, Slot name) { return std::make_unique<InGraph>(input, name); }
OperatorPtr unless(Pipeline right) { return std::make_unique<Unless>(right); }
OperatorPtr distinct(Pipeline input, Slots columns) {
  return std::make_unique<Distinct>(input, std::move(columns));
}
OperatorPtr slice(Pipeline input, algebra::Window window) { return std::make_unique<Slice>(input, window); }

}  // namespace rasqal_ext::engine
