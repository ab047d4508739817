#include <utility>

#include "ldscript/values/graph_value.h"
#include "plugin/engine/exists_cache.h"
#include "plugin/engine/operator.h"
#include "plugin/engine/row_set.h"

namespace rasqal_ext::engine {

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

struct CallTable final : Operator {
  CallTable(const algebra::TableFunction& called, Slots arguments)
      : function(called), slots(std::move(arguments)) {}

  bool run(Frame& frame, Next next) const override {
    algebra::Table& table = frame.state.table(function, frame.execution.context());
    return table.solve(*frame.execution.scope().graph, frame.values_of(slots),
                       [&](IdRow values) { return proceed_joined(frame, slots, values, next); });
  }
  bool is_shareable() const override { return function.traits().path != nullptr; }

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

/// The same rows, each weighed by the solutions that `side` has for it.
std::vector<WeighedTerm> solutions_for(std::span<const WeighedTerm> rows, Pipeline side, Frame& frame) {
  std::vector<WeighedTerm> found(rows.begin(), rows.end());
  for (WeighedTerm& row : found) row.weight = row.weight != 0 ? 1 : 0;
  side.weigh(frame, found);
  return found;
}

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
  bool only_weighs(Slot key) const override { return right.only_weighs(key); }
  void weigh(Frame& frame, std::span<WeighedTerm> rows) const override {
    const std::vector<WeighedTerm> found = solutions_for(rows, right, frame);
    for (std::size_t index = 0; index < rows.size(); ++index)
      rows[index].weight =
          product_of_weights(rows[index].weight, std::max<std::uint64_t>(found[index].weight, 1));
  }
  bool is_shareable() const override { return right.is_shareable(); }

  Pipeline right;
};

struct Union final : Operator {
  explicit Union(std::vector<Pipeline> pipelines) : branches(std::move(pipelines)) {}

  bool run(Frame& frame, Next next) const override {
    return std::ranges::all_of(
        branches, [&](Pipeline branch) { return branch.run(frame, [&] { return proceed(frame, next); }); });
  }
  bool is_shareable() const override { return std::ranges::all_of(branches, &Pipeline::is_shareable); }
  bool only_weighs(Slot key) const override {
    return std::ranges::all_of(branches, [&](Pipeline branch) { return branch.only_weighs(key); });
  }
  void weigh(Frame& frame, std::span<WeighedTerm> rows) const override {
    const std::vector<WeighedTerm> given(rows.begin(), rows.end());
    for (WeighedTerm& row : rows) row.weight = 0;
    for (const Pipeline branch : branches) {
      std::vector<WeighedTerm> found = given;
      branch.weigh(frame, found);
      for (std::size_t index = 0; index < rows.size(); ++index)
        rows[index].weight = sum_of_weights(rows[index].weight, found[index].weight);
    }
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
  bool is_shareable() const override { return input.is_shareable(); }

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

struct Exists : Operator {
  Exists(Pipeline side, bool negated) : right(side), is_negated(negated) {}

  bool run(Frame& frame, Next next) const override {
    return has_solution(frame) == is_negated || proceed(frame, next);
  }
  bool only_weighs(Slot key) const override { return right.only_weighs(key); }
  void weigh(Frame& frame, std::span<WeighedTerm> rows) const override {
    const std::vector<WeighedTerm> found = solutions_for(rows, right, frame);
    for (std::size_t index = 0; index < rows.size(); ++index)
      rows[index].weight *= (found[index].weight != 0) != is_negated ? 1 : 0;
  }
  bool has_solution(Frame& frame) const {
    return !right.run(frame, [] { return false; });
  }
  bool is_shareable() const override { return right.is_shareable(); }

  Pipeline right;
  bool is_negated;
};

struct CachedExists final : Exists {
  CachedExists(Pipeline side, bool negated, Slots slots, Cell state)
      : Exists(side, negated), arguments(std::move(slots)), cell(state) {}

  bool run(Frame& frame, Next next) const override {
    auto& cache = frame.state.at<ExistsCache>(cell);
    if (!cache.pays()) return Exists::run(frame, next);
    const auto compute = [&] { return has_solution(frame); };
    return cache.answer(frame.execution, frame.values_of(arguments), compute) == is_negated ||
           proceed(frame, next);
  }

  Slots arguments;
  Cell cell;
};

struct CountRows final : Operator {
  CountRows(std::uint64_t& sum, Duplicates duplicates)
      : total(sum), is_weighted(duplicates == Duplicates::Counted) {}

  bool run(Frame& frame, Next next) const override {
    total += is_weighted ? frame.weight : 1;
    return proceed(frame, next);
  }

  std::uint64_t& total;
  bool is_weighted;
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

OperatorPtr call_table(const algebra::TableFunction& function, Slots slots) {
  return std::make_unique<CallTable>(function, std::move(slots));
}
OperatorPtr join_arguments(Slots slots) { return std::make_unique<JoinArguments>(std::move(slots)); }
OperatorPtr optional(Pipeline right) { return std::make_unique<Optional>(right); }
OperatorPtr union_of(std::vector<Pipeline> branches) { return std::make_unique<Union>(std::move(branches)); }
OperatorPtr isolate(Pipeline input, Slots hidden) {
  return std::make_unique<Isolate>(input, std::move(hidden));
}
OperatorPtr in_graph(Pipeline input, Slot name) { return std::make_unique<InGraph>(input, name); }
OperatorPtr exists(Pipeline right, bool is_negated) { return std::make_unique<Exists>(right, is_negated); }
OperatorPtr cached_exists(Pipeline right, bool is_negated, Slots arguments, Cell cell) {
  return std::make_unique<CachedExists>(right, is_negated, std::move(arguments), cell);
}
OperatorPtr count_rows(std::uint64_t& total, Duplicates duplicates) {
  return std::make_unique<CountRows>(total, duplicates);
}
OperatorPtr distinct(Pipeline input, Slots columns) {
  return std::make_unique<Distinct>(input, std::move(columns));
}
OperatorPtr slice(Pipeline input, algebra::Window window) { return std::make_unique<Slice>(input, window); }

}  // namespace rasqal_ext::engine
