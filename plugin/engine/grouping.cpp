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
  void count_row() { ++count_; }

  void add(const Aggregate& aggregate, const Value& value, const Budget& budget) {
    if (!value.is_bound()) {
      failed_ = true;
      return;
    }
    const bool is_first = ++count_ == 1;
    switch (aggregate.function) {
      case Function::Count: break;
      case Function::Sum:
      case Function::Avg:
        if (is_first) value_ = is_duration(value) ? subtract(value, value) : Value::integer(0);
        failed_ |= !value.is_numeric() && !is_duration(value);
        value_ = rasqal_ext::add(value_, value);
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

/// The groups of one run.
class Groups {
 public:
  Groups(const algebra::Group& grouping, Frame& frame)
      : grouping_(grouping), frame_(frame), keys_(grouping.keys.size()) {
    for (const Aggregate& aggregate : grouping.aggregates) {
      const std::size_t width = 1 + (aggregate.counts_rows ? aggregate.argument.arguments.size() : 1);
      seen_.push_back(aggregate.distinct ? std::make_unique<RowSet>(width) : nullptr);
    }
    if (grouping.keys.empty()) number_of_group();
  }

  void add_row() {
    const std::uint32_t group = grouping_.keys.empty() ? 0 : number_of_group();
    const std::size_t width = seen_.size();
    for (std::size_t index = 0; index < width; ++index) {
      const Aggregate& aggregate = grouping_.aggregates[index];
      Accumulator& accumulator = accumulators_[group * width + index];
      if (aggregate.distinct) {
        add_distinct(aggregate, group, *seen_[index], accumulator);
      } else if (aggregate.counts_rows) {
        accumulator.count_row();
      } else if (aggregate.argument.function) {
        accumulator.add(aggregate, frame_.evaluate(aggregate.argument), frame_.budget);
      } else if (aggregate.function == Function::Count) {
        // The term itself may lie on the disk.
        if (frame_.row[aggregate.argument.arguments[0]] != no_term) accumulator.count_row();
      } else {
        accumulator.add(aggregate, frame_.terms[frame_.row[aggregate.argument.arguments[0]]], frame_.budget);
      }
    }
  }

  std::size_t size() const { return keys_.size(); }

  /// The keys, then the aggregates.
  Ids solution(std::size_t group) const {
    Ids values(keys_[group].begin(), keys_[group].end());
    for (std::size_t index = 0; index < seen_.size(); ++index) {
      const Accumulator& accumulator = accumulators_[group * seen_.size() + index];
      values.push_back(frame_.terms.intern(accumulator.result(grouping_.aggregates[index], frame_.budget)));
    }
    return values;
  }

 private:
  std::uint32_t number_of_group() {
    const auto [group, is_new] = keys_.insert(frame_.values_of(grouping_.keys));
    if (is_new) accumulators_.resize(accumulators_.size() + seen_.size());
    return group;
  }

  void add_distinct(const Aggregate& aggregate, std::uint32_t group, RowSet& seen, Accumulator& accumulator) {
    Ids key = aggregate.counts_rows ? frame_.values_of(aggregate.argument.arguments)
                                    : Ids{frame_.evaluate_to_id(aggregate.argument)};
    key.push_back(group);
    if (!seen.insert(key).second) return;
    aggregate.counts_rows ? accumulator.count_row()
                          : accumulator.add(aggregate, frame_.terms[key[0]], frame_.budget);
  }

  const algebra::Group& grouping_;
  Frame& frame_;
  RowSet keys_;
  std::vector<Accumulator> accumulators_;
  std::vector<std::unique_ptr<RowSet>> seen_;
};

struct Group final : Operator {
  Group(Pipeline pipeline, const algebra::Group& form) : input(pipeline), grouping(form), outputs(form.keys) {
    for (const Aggregate& aggregate : form.aggregates) outputs.push_back(aggregate.target);
  }

  bool run(Frame& frame, Next next) const override {
    Groups groups(grouping, frame);
    input.run(frame, [&] {
      groups.add_row();
      return true;
    });
    for (std::size_t number = 0; number < groups.size(); ++number) {
      if (!proceed_joined(frame, outputs, groups.solution(number), next)) return false;
    }
    return true;
  }

  Pipeline input;
  const algebra::Group& grouping;
  Slots outputs;
};

}  // namespace

OperatorPtr group(Pipeline input, const algebra::Group& grouping) {
  return std::make_unique<Group>(input, grouping);
}

}  // namespace rasqal_ext::engine
