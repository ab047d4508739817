#include <algorithm>
#include <memory>
#include <utility>

#include "datatypes/container.h"
#include "datatypes/operators.h"
#include "plugin/engine/operator.h"
#include "plugin/engine/row_set.h"

namespace rasqal_ext::engine {
namespace {

using Function = syntax::Aggregate::Function;
using Aggregate = algebra::Group::Aggregate;

/// One aggregate of one group.
class Accumulator {
 public:
  void count_rows(std::uint64_t rows) {
    if (__builtin_add_overflow(count_, rows, &count_)) refuse_count();
  }

  /// `times` is 1 for an aggregate that lists its values.
  void add(const Aggregate& aggregate, const Value& value, std::uint64_t times, Budget& budget) {
    if (!value.is_bound()) {
      failed_ = true;
      return;
    }
    const bool is_first = count_ == 0;
    count_rows(times);
    switch (aggregate.function) {
      case Function::Count: break;
      case Function::Sum:
      case Function::Avg:
        if (is_first) value_ = is_duration(value) ? subtract(value, value) : Value::integer(0);
        failed_ |= !value.is_numeric() && !is_duration(value);
        if (!failed_) add_to_sum(value, times, budget);
        break;
      case Function::Min:
        if (is_first || sort_order(value, value_) < 0) value_ = value;
        break;
      case Function::Max:
        if (is_first || sort_order(value, value_) > 0) value_ = value;
        break;
      case Function::Sample:
        if (is_first) value_ = value;
        break;
      case Function::GroupConcat:
      case Function::List:
        if (is_first) value_ = make_list();
        budget.require(&Limits::list_items, static_cast<std::uint64_t>(count_));
        items_of(value_).push_back(value);
        break;
    }
  }

  Value result(const Aggregate& aggregate, const Budget& budget) const {
    switch (aggregate.function) {
      case Function::Count: return Value::integer(count_);
      case Function::Sum:
      case Function::Avg:
        if (failed_) return {};
        if (count_ == 0) return Value::integer(0);
        return aggregate.function == Function::Sum ? value_ : divide(value_, Value::integer(count_));
      case Function::GroupConcat: return failed_ ? Value() : concatenation(aggregate.separator, budget);
      case Function::List: return count_ == 0 ? make_list() : value_;
      default: return value_;
    }
  }

 private:
  static bool is_duration(const Value& value) {
    return value.is(Kind::YearMonthDuration) || value.is(Kind::DayTimeDuration);
  }

  void add_to_sum(const Value& value, std::uint64_t times, Budget& budget) {
    if (times > 1 && value.is_exact_number() && value_.is_exact_number()) {
      value_ = rasqal_ext::add(value_, multiply(value, Value::integer(static_cast<std::int64_t>(times))));
      return;
    }
    // A product would round otherwise.
    for (; times > 0; --times, budget.tick()) value_ = rasqal_ext::add(value_, value);
  }

  Value concatenation(const std::string& separator, const Budget& budget) const {
    std::string text;
    for (std::size_t index = 0; std::cmp_less(index, count_); ++index) {
      const Value& item = items_of(value_)[index];
      if (item.is(Kind::Blank)) return {};
      if (index != 0) text += separator;
      item.append_lexical(text);
      budget.require(&Limits::string_bytes, text.size());
    }
    return Value::string(text);
  }

  Value value_;
  std::int64_t count_ = 0;
  bool failed_ = false;
};

/// The ids of small integers. Many groups have the same counts, and each would be looked for in the store.
using SmallIntegers = std::array<TermId, 256>;

/// The groups of one run.
class Groups {
 public:
  Groups(const algebra::Group& grouping, const std::vector<Slots>& arguments, SmallIntegers& small_integers,
         Frame& frame)
      : grouping_(grouping), frame_(frame), keys_(grouping.keys.size()), small_integers_(small_integers) {
    for (std::size_t index = 0; index < arguments.size(); ++index) {
      const Aggregate& aggregate = grouping.aggregates[index];
      const std::size_t width = arguments[index].size() + (grouping.keys.empty() ? 0 : 1);
      columns_.push_back(
          {aggregate, arguments[index], aggregate.distinct ? std::make_unique<RowSet>(width) : nullptr});
    }
    if (grouping.keys.empty()) number_of_group({});
  }

  void add_row() {
    const std::uint32_t group = group_of_row();
    Accumulator* accumulator = accumulators_.data() + group * columns_.size();
    for (const Column& column : columns_) add_to(*accumulator++, column, group);
  }

  std::size_t size() const { return keys_.size(); }

  /// The keys, then the aggregates.
  Ids solution(std::size_t group) {
    Ids values(keys_[group].begin(), keys_[group].end());
    const Accumulator* accumulator = accumulators_.data() + group * columns_.size();
    for (const Column& column : columns_)
      values.push_back(id_of(accumulator++->result(column.aggregate, frame_.budget)));
    return values;
  }

 private:
  struct Column {
    const Aggregate& aggregate;
    const Slots& arguments;
    std::unique_ptr<RowSet> seen;
  };

  std::uint32_t group_of_row() {
    if (grouping_.keys.empty()) return 0;
    if (grouping_.keys.size() > 1) return number_of_group(frame_.values_of(grouping_.keys));
    const TermId key = frame_.row[grouping_.keys[0]];
    if (key != last_key_) last_group_ = number_of_group({&key, 1});
    last_key_ = key;
    return last_group_;
  }

  std::uint32_t number_of_group(IdRow key) {
    const auto [group, is_new] = keys_.insert(key);
    for (std::size_t column = 0; is_new && column < columns_.size(); ++column) accumulators_.emplace_back();
    return group;
  }

  void add_to(Accumulator& accumulator, const Column& column, std::uint32_t group) {
    if (column.seen && !is_new(column, group)) return;
    const std::uint64_t times = column.seen ? 1 : frame_.weight;
    if (column.aggregate.function != Function::Count) {
      accumulator.add(column.aggregate, frame_.value(column.arguments[0]), times, frame_.budget);
    } else if (column.aggregate.counts_rows || column.arguments.empty() ||
               frame_.row[column.arguments[0]] != no_term) {
      // The term itself may lie on the disk.
      accumulator.count_rows(times);
    }
  }

  bool is_new(const Column& column, std::uint32_t group) const {
    if (grouping_.keys.empty() && column.arguments.size() == 1)
      return column.seen->insert({frame_.row + column.arguments[0], 1}).second;
    Ids key = frame_.values_of(column.arguments);
    if (!grouping_.keys.empty()) key.push_back(group);
    return column.seen->insert(key).second;
  }

  TermId id_of(const Value& result) {
    const bool is_small = result.is_small_integer() && !result.is_derived() && result.small_integer() >= 0 &&
                          std::cmp_less(result.small_integer(), small_integers_.size());
    if (!is_small) return frame_.terms.intern(result);
    TermId& id = small_integers_[static_cast<std::size_t>(result.small_integer())];
    return id != no_term ? id : id = frame_.terms.intern(result);
  }

  const algebra::Group& grouping_;
  Frame& frame_;
  RowSet keys_;
  absl::InlinedVector<Column, 2> columns_;
  absl::InlinedVector<Accumulator, 2> accumulators_;
  TermId last_key_ = highest_term;
  std::uint32_t last_group_ = 0;
  SmallIntegers& small_integers_;
};

struct Group final : Operator {
  Group(Pipeline pipeline, const algebra::Group& form, std::vector<Slots> slots, Cell state)
      : input(pipeline), grouping(form), arguments(std::move(slots)), outputs(form.keys), cell(state) {
    for (const Aggregate& aggregate : form.aggregates) outputs.push_back(aggregate.target);
  }

  bool run(Frame& frame, Next next) const override {
    Groups groups(grouping, arguments, frame.state.at<SmallIntegers>(cell), frame);
    const std::uint64_t outer_weight = std::exchange(frame.weight, 1);
    input.run(frame, [&] {
      groups.add_row();
      return true;
    });
    frame.weight = outer_weight;
    for (std::size_t number = 0; number < groups.size(); ++number) {
      if (!proceed_joined(frame, outputs, groups.solution(number), next)) return false;
    }
    return true;
  }

  Pipeline input;
  const algebra::Group& grouping;
  std::vector<Slots> arguments;
  Slots outputs;
  Cell cell;
};

}  // namespace

OperatorPtr group(Pipeline input, const algebra::Group& grouping, std::vector<Slots> arguments, Cell cell) {
  return std::make_unique<Group>(input, grouping, std::move(arguments), cell);
}

}  // namespace rasqal_ext::engine
