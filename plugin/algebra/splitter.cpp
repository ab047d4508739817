#include "plugin/algebra/splitter.h"

#include <algorithm>
#include <type_traits>
#include <utility>

#include "datatypes/limits/current_query.h"
#include "datatypes/vocabulary.h"
#include "ldscript/syntax/comparisons.h"
#include "ldscript/syntax/expression.h"
#include "plugin/algebra/select_writer.h"

namespace rasqal_ext::algebra {
namespace {

bool are_pure(const std::vector<Call>& calls) { return std::ranges::all_of(calls, &Call::is_pure); }

/// As against a named function, which may make a long text short.
bool applies_an_operator(const Call& value) {
  if (!value.source) return false;
  const auto* call = value.source->as<syntax::Call>();
  const auto is_called = [&](const auto& comparison) { return call->iri == ns::rq(comparison.second); };
  return call == nullptr || call->iri == ns::rq("not") || std::ranges::any_of(syntax::comparisons, is_called);
}

SlotSet variables_of(const Order& order) {
  SlotSet slots;
  for (const Order::Key& key : order.keys) slots |= SlotSet(key.value.arguments);
  return slots;
}

}  // namespace

/// A pattern, and the BINDs that follow it and must run here. They rise through the operators that do not
/// need their results: `SELECT (us:f(?x) AS ?y) { … } ORDER BY ?x LIMIT 9` sends the order and the limit.
struct Splitter::Lifted {
  const Pattern* core;
  std::vector<const Extend*> bindings;

  SlotSet targets() const {
    SlotSet slots;
    for (const Extend* binding : bindings) slots.add(binding->target);
    return slots;
  }
  SlotSet arguments() const {
    SlotSet slots;
    for (const Extend* binding : bindings) slots |= SlotSet(binding->value.arguments);
    return slots;
  }
  bool is_pure() const {
    return std::ranges::all_of(bindings, [](const Extend* binding) { return binding->value.is_pure(); });
  }
  /// Whether they give the same after a join with the pattern.
  bool may_follow(const Pattern& other) const {
    return is_pure() &&
           !(other.possible | other.locators).overlaps(targets() | (arguments() - core->certain));
  }
  Lifted with_core(const Pattern& pattern) const { return {&pattern, bindings}; }
};

const Pattern& Splitter::split(const Pattern& root) {
  keep_final_operators(root);
  return settled(lift(root));
}

/// `?end - ?start` and `?a < ?b` may be operators on dates or durations, which a server may lack. Where
/// nothing that is sent needs the result, it costs no rows to compute it here. The same goes for RAND().
void Splitter::keep_final_operators(const Pattern& root) {
  SlotSet needed;
  bool is_limited = false;
  for (const Pattern* next = &root;;) {
    if (const auto* slice = next->as<Slice>()) {
      is_limited = true;
      next = slice->input;
    } else if (const auto* order = next->as<Order>()) {
      if (is_limited) needed |= variables_of(*order);
      next = order->input;
    } else if (const auto* filter = next->as<Filter>()) {
      for (const Call& condition : filter->conditions) {
        if (can_send(condition)) needed |= SlotSet(condition.arguments);
      }
      next = filter->input;
    } else if (const auto* extend = next->as<Extend>()) {
      if (needed.contains(extend->target) || has_exists(extend->value)) {
        needed |= SlotSet(extend->value.arguments);
      } else if (applies_an_operator(extend->value) || !extend->value.is_pure()) {
        kept_here_.insert(extend);
      }
      next = extend->input;
    } else if (const auto* project = next->as<Project>()) {
      next = project->input;
    } else {
      return;
    }
  }
}

bool Splitter::can_send(const Call& condition) const { return !sends_only_joins_ && is_standard(condition); }

const Pattern& Splitter::add(Pattern pattern, bool is_sendable) {
  const Pattern& added = patterns_.emplace_back(std::move(pattern));
  const bool is_join = added.as<Match>() != nullptr || added.as<Join>() != nullptr;
  if (is_sendable && (is_join || !sends_only_joins_)) sendable_.insert(&added);
  return added;
}

const Pattern& Splitter::filtered(const Pattern& input, std::vector<Call> conditions) {
  const bool has_standard_conditions =
      std::ranges::all_of(conditions, [&](const Call& each) { return can_send(each); });
  Pattern pattern = over(input, Filter{&input});
  pattern.is_pure &= are_pure(conditions);
  std::get<Filter>(pattern.form).conditions = std::move(conditions);
  return add(std::move(pattern), has_standard_conditions && is_sendable(input));
}

const Pattern& Splitter::bound(const Pattern& input, const Extend& extend, bool is_sent) {
  Pattern pattern = over(input, Extend{&input, extend.target, extend.value});
  pattern.possible.add(extend.target);
  pattern.computed.add(extend.target);
  pattern.is_pure &= extend.value.is_pure();
  return add(std::move(pattern), is_sent);
}

const Pattern& Splitter::settled(const Lifted& lifted) {
  const Pattern* pattern = lifted.core;
  for (const Extend* binding : lifted.bindings) pattern = &bound(*pattern, *binding, false);
  return *pattern;
}

void Splitter::settle(Lifted& lifted) {
  lifted.core = &settled(lifted);
  lifted.bindings.clear();
}

Splitter::Lifted Splitter::lift(const Pattern& pattern) {
  current_budget().check_stack();
  current_budget().tick();
  return std::visit([&](const auto& form) { return lift(form, pattern); }, pattern.form);
}

template <class Form>
Splitter::Lifted Splitter::lift(const Form& form, const Pattern& pattern) {
  if constexpr (requires { form.input; }) {
    Form copy = form;
    copy.input = &settled(lift(*form.input));
    bool can_be_sent = is_sendable(*copy.input);
    if constexpr (std::is_same_v<Form, Group>) {
      can_be_sent &= std::ranges::all_of(form.aggregates, [](const Group::Aggregate& each) {
        return each.function != syntax::Aggregate::Function::List && is_standard(each.argument);
      });
    }
    return {&add(over(pattern, std::move(copy)), can_be_sent)};
  } else if constexpr (std::is_same_v<Form, Rows>) {
    // Virtuoso joins nothing with UNDEF. As keys, such rows go in batches of their own.
    return {
        &add(pattern, form.rows.size() <= most_rows_in_values && pattern.certain.includes(pattern.possible))};
  } else {
    return {&add(pattern, !std::is_same_v<Form, Remote>)};
  }
}

Splitter::Lifted Splitter::lift(const TableCall& call, const Pattern& pattern) {
  const TableFunction::Traits traits = call.function->traits();
  if (call.input == nullptr) return {&add(pattern, traits.path || traits.is_listable)};
  const Pattern& input = settled(lift(*call.input));
  return {&add(over(pattern, TableCall{&input, call.function, call.arguments}),
               traits.binding && is_sendable(input))};
}

const Pattern& Splitter::joined(const std::vector<const Pattern*>& parts) {
  if (parts.size() == 1) return *parts.front();
  Pattern all{Join{parts}};
  for (const Pattern* part : parts) {
    all.certain |= part->certain;
    all.include(*part);
  }
  return add(std::move(all),
             std::ranges::all_of(parts, [&](const Pattern* part) { return is_sendable(*part); }));
}

/// Only parts that share a variable go together, lest the server be asked for a cross product.
std::vector<const Pattern*> Splitter::with_sendable_parts_joined(const std::vector<const Pattern*>& parts) {
  // A query's arguments stay apart, so that its calls share their lookups.
  const auto goes_with_others = [&](const Pattern* part) {
    return is_sendable(*part) && part->as<Parameters>() == nullptr;
  };
  if (std::ranges::all_of(parts, goes_with_others)) return parts;
  std::vector<const Pattern*> result;
  for (std::vector<const Pattern*> rest = parts; !rest.empty();) {
    std::vector<const Pattern*> tied{rest.front()};
    SlotSet reached = rest.front()->possible;
    rest.erase(rest.begin());
    const auto reach = [&](const Pattern* part) {
      current_budget().tick();
      if (!goes_with_others(part) || !part->possible.overlaps(reached)) return false;
      reached |= tied.emplace_back(part)->possible;
      return true;
    };
    while (goes_with_others(tied.front()) && std::erase_if(rest, reach) != 0) continue;
    result.push_back(&joined(tied));
  }
  return result;
}

Splitter::Lifted Splitter::lift(const Join& join, const Pattern& /*pattern*/) {
  Lifted all{};
  std::vector<const Pattern*> parts;
  for (const Pattern* part : join.parts) {
    Lifted lifted = lift(*part);
    const auto is_in_the_way = [&](const Pattern* other) {
      return other != part && !lifted.may_follow(*other);
    };
    if (!lifted.bindings.empty() && std::ranges::any_of(join.parts, is_in_the_way)) settle(lifted);
    for (const Extend* binding : lifted.bindings) all.bindings.push_back(binding);
    if (const auto* inner = lifted.core->as<Join>()) {
      parts.insert(parts.end(), inner->parts.begin(), inner->parts.end());
    } else {
      parts.push_back(lifted.core);
    }
  }
  all.core = &joined(with_sendable_parts_joined(parts));
  return all;
}

Splitter::Lifted Splitter::lift(const Union& alternatives, const Pattern& pattern) {
  Union copy;
  bool can_be_sent = true;
  for (const Pattern* branch : alternatives.branches)
    can_be_sent &= is_sendable(*copy.branches.emplace_back(&settled(lift(*branch))));
  return {&add(over(pattern, std::move(copy)), can_be_sent)};
}

Splitter::Lifted Splitter::lift(const LeftJoin& join, const Pattern& /*pattern*/) {
  Lifted left = lift(*join.left);
  const Pattern& right = settled(lift(*join.right));
  if (!left.may_follow(right) || left.targets().overlaps(variables_of(join.conditions))) settle(left);
  Pattern both = over(*left.core, LeftJoin{left.core, &right, join.conditions});
  both.include(right);
  both.is_pure &= are_pure(join.conditions);
  const bool has_standard_conditions =
      std::ranges::all_of(join.conditions, [&](const Call& each) { return can_send(each); });
  return left.with_core(
      add(std::move(both), has_standard_conditions && is_sendable(*left.core) && is_sendable(right)));
}

Splitter::Lifted Splitter::lift(const Minus& minus, const Pattern& /*pattern*/) {
  Lifted left = lift(*minus.left);
  const Pattern& right = settled(lift(*minus.right));
  if (!left.is_pure() || left.targets().overlaps(right.possible)) settle(left);
  Pattern rest = over(*left.core, Minus{left.core, &right});
  rest.is_pure &= right.is_pure;
  return left.with_core(add(std::move(rest), is_sendable(*left.core) && is_sendable(right)));
}

Splitter::Lifted Splitter::lift(const Filter& filter, const Pattern& /*pattern*/) {
  Lifted input = lift(*filter.input);
  if (!input.is_pure()) settle(input);
  std::vector<Call> sent;
  std::vector<Call> kept;
  for (const Call& condition : filter.conditions) {
    const bool is_sent = can_send(condition) && !input.targets().overlaps(SlotSet(condition.arguments));
    (is_sent ? sent : kept).push_back(condition);
  }
  if (!sent.empty()) input.core = &filtered(*input.core, std::move(sent));
  return kept.empty() ? input : Lifted{&filtered(settled(input), std::move(kept))};
}

Splitter::Lifted Splitter::lift(const Extend& extend, const Pattern& /*pattern*/) {
  Lifted input = lift(*extend.input);
  // Then it is a test too, which no BIND can say.
  if (extend.input->possible.contains(extend.target)) return {&bound(settled(input), extend, false)};
  const bool is_sent = is_sendable(*input.core) && !kept_here_.contains(&extend) &&
                       !input.targets().overlaps(SlotSet(extend.value.arguments)) &&
                       !input.arguments().contains(extend.target) && is_standard(extend.value);
  if (is_sent) return input.with_core(bound(*input.core, extend, true));
  input.bindings.push_back(&extend);
  return input;
}

Splitter::Lifted Splitter::lift(const Order& order, const Pattern& /*pattern*/) {
  Lifted input = lift(*order.input);
  const bool has_standard_keys =
      std::ranges::all_of(order.keys, [](const Order::Key& key) { return is_standard(key.value); });
  if (!has_standard_keys || !is_sendable(*input.core) || input.targets().overlaps(variables_of(order)))
    settle(input);
  Pattern ordered = over(*input.core, Order{input.core, order.keys});
  for (const Order::Key& key : order.keys) ordered.is_pure &= key.value.is_pure();
  return input.with_core(add(std::move(ordered), has_standard_keys && is_sendable(*input.core)));
}

Splitter::Lifted Splitter::lift(const Project& project, const Pattern& /*pattern*/) {
  Lifted input = lift(*project.input);
  if (!is_sendable(*input.core)) settle(input);
  const SlotSet columns = ((SlotSet(project.slots) | input.arguments()) & input.core->possible);
  Pattern projected = over(*input.core, Project{input.core, columns.list()});
  projected.certain = projected.certain & columns;
  projected.possible = columns;
  return input.with_core(add(std::move(projected), is_sendable(*input.core)));
}

Splitter::Lifted Splitter::lift(const Slice& slice, const Pattern& /*pattern*/) {
  Lifted input = lift(*slice.input);
  // LIMIT 0 needs no request.
  const bool is_sent = is_sendable(*input.core) && slice.window.limit != 0U;
  if (!is_sent) settle(input);
  return input.with_core(add(over(*input.core, Slice{input.core, slice.window}), is_sent));
}

}  // namespace rasqal_ext::algebra
