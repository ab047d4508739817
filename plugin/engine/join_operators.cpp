#include <algorithm>
#include <utility>

#include "datatypes/operators.h"
#include "plugin/engine/data_version.h"
#include "plugin/engine/join_table.h"
#include "plugin/engine/recurrence.h"

namespace rasqal_ext::engine {
namespace {

/// The solutions of `input`, which sees nothing that the operators before it have bound.
std::shared_ptr<JoinTable> solve_apart(Pipeline input, const Slots& slots, Frame& frame) {
  auto table = std::make_shared<JoinTable>(slots);
  std::vector<TermId> own_row(frame.initial_row.begin(), frame.initial_row.end());
  TermId* const outer_row = std::exchange(frame.row, own_row.data());
  input.run(frame, [&] {
    table->add(frame.values_of(slots));
    return true;
  });
  frame.row = outer_row;
  return table;
}

/// The same, made once in a run for each active graph.
std::shared_ptr<JoinTable> solutions_of(Pipeline input, const Slots& slots, std::size_t number,
                                        Frame& frame) {
  const std::shared_ptr<Graph>& graph = frame.execution.scope().graph;
  if (frame.kept_at(number).graph == graph) return frame.kept[number].table;
  std::shared_ptr<JoinTable> table = solve_apart(input, slots, frame);
  frame.kept[number] = {graph, table};
  return table;
}

struct JoinRows final : JoinOperator {
  explicit JoinRows(const algebra::Rows& written) : rows(written) {}

  bool run(Frame& frame, Next next) const override {
    return join(frame.state.of<JoinTable>(this, [&] { return numbered(frame.terms); }), frame, next);
  }

  std::shared_ptr<JoinTable> numbered(Dictionary& terms) const {
    auto table = std::make_shared<JoinTable>(rows.slots);
    for (const std::vector<Value>& row : rows.rows) {
      Ids ids;
      for (const Value& value : row) ids.push_back(terms.intern(value));
      table->add(ids);
    }
    return table;
  }

  const algebra::Rows& rows;
};

struct HashJoin final : JoinOperator {
  HashJoin(Pipeline pipeline, Slots columns, std::size_t place)
      : input(pipeline), slots(std::move(columns)), number(place) {}
  bool run(Frame& frame, Next next) const override {
    return join(*solutions_of(input, slots, number, frame), frame, next);
  }

  Pipeline input;
  Slots slots;
  std::size_t number;
};

struct LastingHashJoin final : JoinOperator {
  LastingHashJoin(Pipeline pipeline, Slots columns, Slots given)
      : input(pipeline), slots(std::move(columns)), keys(std::move(given)) {}

  struct Entry {
    std::uint64_t uses = 0;
    std::shared_ptr<JoinTable> table;
  };
  struct Cache {
    DataVersion version;
    Recurrence recurrence;
    absl::flat_hash_map<Ids, Entry> entries;
    std::size_t rows = 0;
  };
  static constexpr std::uint64_t uses_before_hashing = 3;
  static constexpr std::size_t most_rows_for_all_keys = 1 << 20;
  /// What a table costs beside its rows.
  static constexpr std::size_t rows_for_a_key = 32;

  bool run(Frame& frame, Next next) const override {
    // What follows may run this plan again, on other data.
    const std::shared_ptr<JoinTable> table = table_for(frame);
    return table ? join(*table, frame, next) : input.run(frame, [&] { return proceed(frame, next); });
  }

  /// Null while it does not pay.
  std::shared_ptr<JoinTable> table_for(Frame& frame) const {
    auto& cache = frame.state.of<Cache>(this);
    const auto may_change = [&](Slot key) { return frame.value(key).is_container(); };
    if (!cache.recurrence.pays() || std::ranges::any_of(keys, may_change)) return nullptr;
    const Ids key = frame.values_of(keys);
    Entry& entry = current_entry(cache, key, frame);
    ++entry.uses == 1 && !keys.empty() ? cache.recurrence.miss() : cache.recurrence.hit();
    if (entry.table || entry.uses < uses_before_hashing) return entry.table;
    std::shared_ptr<JoinTable> table = solve_apart(input, slots, frame);
    current_entry(cache, key, frame).table = table;
    if (!keys.empty()) cache.rows += table->size();
    return table;
  }

  static Entry& current_entry(Cache& cache, const Ids& key, const Frame& frame) {
    if (cache.version.advance(frame.execution) ||
        cache.rows + cache.entries.size() * rows_for_a_key > most_rows_for_all_keys) {
      cache.entries.clear();
      cache.rows = 0;
    }
    return cache.entries[key];
  }

  Pipeline input;
  Slots slots;
  Slots keys;
};

struct HashValue final : Operator {
  HashValue(const Call& call, Slot target) : value(call), slot(target) {}

  bool run(Frame& frame, Next next) const override {
    TermId code = no_term;
    if (std::ranges::none_of(value.arguments, [&](Slot each) { return frame.row[each] == no_term; })) {
      const Value result = frame.evaluate(value);
      if (!result.is_bound()) return true;
      if (const std::optional<std::size_t> hash = equality_hash(result))
        code = static_cast<TermId>(*hash) | 1U;
    }
    return proceed_joined(frame, {&slot, 1}, {&code, 1}, next);
  }

  const Call& value;
  Slot slot;
};

struct HashMinus final : Operator {
  HashMinus(Pipeline side, Slots slots, std::size_t place)
      : right(side), shared(std::move(slots)), number(place) {}

  bool run(Frame& frame, Next next) const override {
    const bool survives = solutions_of(right, shared, number, frame)->probe(frame.row, [&](IdRow solution) {
      frame.budget.tick();
      bool overlaps = false;
      for (std::size_t column = 0; column < shared.size(); ++column) {
        const TermId own = frame.row[shared[column]];
        if (own == no_term || solution[column] == no_term) continue;
        if (own != solution[column]) return true;
        overlaps = true;
      }
      return !overlaps;
    });
    return !survives || proceed(frame, next);
  }

  Pipeline right;
  Slots shared;
  std::size_t number;
};

}  // namespace

OperatorPtr join_rows(const algebra::Rows& rows) { return std::make_unique<JoinRows>(rows); }
OperatorPtr hash_join(Pipeline input, Slots slots, std::size_t number) {
  return std::make_unique<HashJoin>(input, std::move(slots), number);
}
OperatorPtr lasting_hash_join(Pipeline input, Slots slots, Slots keys) {
  return std::make_unique<LastingHashJoin>(input, std::move(slots), std::move(keys));
}
OperatorPtr hash_value(const Call& value, Slot slot) { return std::make_unique<HashValue>(value, slot); }
OperatorPtr hash_minus(Pipeline right, Slots shared, std::size_t number) {
  return std::make_unique<HashMinus>(right, std::move(shared), number);
}

}  // namespace rasqal_ext::engine
