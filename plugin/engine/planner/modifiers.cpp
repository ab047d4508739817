#include <algorithm>

#include "plugin/engine/planner/planner.h"

namespace rasqal_ext::engine {

void Planner::add_form(const algebra::Group& grouping, const Pattern& pattern, PipelineBuilder& builder,
                       Requirements) {
  using Function = syntax::Aggregate::Function;
  outline_.add(grouping.keys.empty() ? "aggregate" : "group by", grouping.keys);
  const auto only_counts = [&](const algebra::Group::Aggregate& each) {
    return each.function == Function::Count && !each.distinct &&
           (each.counts_rows ||
            (!each.argument.function && grouping.input->certain.contains(each.argument.arguments[0])));
  };
  const SlotSet keys(grouping.keys);
  SlotSet read = keys;
  Duplicates duplicates = if_tuned(Duplicates::Counted, pattern);
  for (const algebra::Group::Aggregate& each : grouping.aggregates) {
    if (!only_counts(each)) read |= SlotSet(each.argument.arguments);
    if (!each.distinct && (each.function == Function::GroupConcat || each.function == Function::List))
      duplicates = Duplicates::Listed;
  }
  std::vector<Slots> arguments;
  const Nested input = nested(builder.input(false, keys, duplicates), [&](PipelineBuilder& inner) {
    add_before(read, *grouping.input, inner);
    for (const algebra::Group::Aggregate& each : grouping.aggregates) {
      arguments.push_back(only_counts(each)  ? Slots()
                          : each.counts_rows ? each.argument.arguments
                                             : Slots{add_argument(each.argument, !each.distinct, inner)});
      inner.needed |= SlotSet(arguments.back());
    }
  });
  append(builder, group(input, grouping, std::move(arguments), cells_++), keys.empty() ? 1 : input.rows);
}

void Planner::add_form(const algebra::Order& ordering, const Pattern& pattern, PipelineBuilder& builder,
                       Requirements required) {
  outline_.add(required.rows ? "top " + std::to_string(*required.rows) + " by" : "order by", ordering.keys);
  const SlotSet kept =
      required.columns != nullptr ? SlotSet(*required.columns) & pattern.possible : pattern.possible;
  Slots keys;
  const Nested input = nested(builder.input(false, kept, Duplicates::Listed), [&](PipelineBuilder& inner) {
    add_before(mentioned_in(pattern), *ordering.input, inner);
    for (const algebra::Order::Key& key : ordering.keys) keys.push_back(add_argument(key.value, true, inner));
    inner.needed |= SlotSet(keys);
  });
  append(builder, order(input, ordering, keys, kept.list(), required.rows), input.rows);
}

void Planner::add_form(const algebra::Project& project, const Pattern&, PipelineBuilder& builder,
                       Requirements required) {
  add(*project.input, builder, {&project.slots, required.rows, required.values_only});
}

void Planner::add_form(const algebra::Distinct& form, const Pattern& pattern, PipelineBuilder& builder,
                       Requirements) {
  outline_.add("distinct", pattern.possible.list());
  const Nested input = nested(*form.input, builder.input(builder.is_limited, pattern.possible,
                                                         if_tuned(Duplicates::Ignored, pattern)));
  append(builder, distinct(input, pattern.possible.list()), input.rows);
}

void Planner::add_form(const algebra::Slice& form, const Pattern&, PipelineBuilder& builder,
                       Requirements outer) {
  const auto& [offset, limit] = form.window;
  outline_.add("skip " + std::to_string(offset) + (limit ? ", take " + std::to_string(*limit) : ""));
  const Requirements required{nullptr, limit ? std::optional(offset + *limit) : std::nullopt,
                              outer.values_only};
  const Nested input = nested(
      *form.input, builder.input(builder.is_limited || limit, builder.needed, Duplicates::Listed), required);
  append(builder, slice(input, form.window),
         limit ? std::min(input.rows, static_cast<double>(*limit)) : input.rows);
}

}  // namespace rasqal_ext::engine
