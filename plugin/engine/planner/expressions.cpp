#include <algorithm>

#include "plugin/engine/planner/planner.h"
#include "plugin/engine/shortcuts.h"

namespace rasqal_ext::engine {

Evaluator Planner::evaluator(const Call& call) {
  const bool remembers = tuning_ != Tuning::Off && call.function && call.arguments.size() == 1 &&
                         call.is_self_contained() && !traces_errors();
  return {&call, remembers ? std::optional(cells_++) : std::nullopt};
}

void Planner::add_filter(const Call& condition, PipelineBuilder& builder) {
  const bool is_tuned = tuning_ != Tuning::Off;
  if (is_tuned && condition.sought != nullptr) {
    add_exists(condition, builder);
    return;
  }
  outline_.add("filter", condition);
  const bool compares = is_tuned && condition.comparison != algebra::Comparison::None;
  append(builder, compares ? compare_terms(condition, cells_++) : filter(evaluator(condition)),
         builder.rows * share_that_passes_a_filter);
}

void Planner::add_exists(const Call& condition, PipelineBuilder& builder) {
  outline_.add(condition.is_negated ? "anti-join" : "semi-join");
  const Pattern& sought = *condition.sought;
  const auto* test = sought.as<algebra::Filter>();
  const Pipeline right = nested(builder.input(true, {}, Duplicates::Ignored), [&](PipelineBuilder& inner) {
    test != nullptr ? add_filtered(*test->input, test->conditions, inner) : add(sought, inner);
  });
  const auto* join = sought.as<algebra::Join>();
  const bool is_one_lookup = join != nullptr && join->parts.size() == 1 &&
                             join->parts[0]->as<algebra::Match>() != nullptr &&
                             scans_quickly(execution_, builder.estimator.graph());
  const Slots arguments = (SlotSet(condition.arguments) & builder.maybe).list();
  append(builder,
         is_one_lookup ? exists(right, condition.is_negated)
                       : cached_exists(right, condition.is_negated, arguments, cells_++),
         builder.rows * share_that_passes_a_filter);
}

/// Starts from the smaller side: in `?s a ?type FILTER EXISTS { ?s :isPope true }`, with the popes.
void Planner::add_candidates(const Call& condition, const Pattern& input, PipelineBuilder& builder) {
  if (condition.sought == nullptr || condition.is_negated || builder.repeats || is_blocking(input) ||
      tuning_ == Tuning::Off || !scans_quickly(execution_, builder.estimator.graph())) {
    return;
  }
  const std::optional<Estimator::Seed> seed = builder.estimator.seed(*condition.sought, input, builder.maybe);
  if (!seed || (!seed->pays && tuning_ != Tuning::Eager)) return;
  const Slots keys = seed->keys.list();
  outline_.add("candidates for", keys);
  PipelineBuilder apart = apart_from(builder, seed->keys);
  apart.duplicates = Duplicates::Ignored;
  const Nested found =
      nested(std::move(apart), [&](PipelineBuilder& inner) { add_in_order(seed->parts, inner); });
  const Operator& once = *result_.all.emplace_back(distinct(found, keys));
  append(builder, hash_join({&once}, keys, kept_tables_++), found.rows);
  builder.binds({.certain = seed->keys, .possible = seed->keys});
}

void Planner::add_ready_filters(PipelineBuilder& builder) {
  std::erase_if(builder.waiting, [&](const Waiting& waiting) {
    const bool is_ready = builder.certain.includes(waiting.needs);
    if (is_ready) add_filter(*waiting.condition, builder);
    return is_ready;
  });
}

/// A pure condition runs as soon as its variables are certain. In `?a :age ?n . ?a :knows ?b FILTER (?n >
/// 9)` that is between the scans. With `OPTIONAL { ?a :age ?n }`, ?n is never certain, so it stays last.
void Planner::add_filtered(const Pattern& input, const std::vector<Call>& conditions,
                           PipelineBuilder& builder, Requirements required) {
  const auto is_fixed = [&](const Call& side) {
    return request_.substituted.includes(SlotSet(side.arguments));
  };
  for (const Call& condition : conditions) {
    if (!condition.is_pure()) continue;
    builder.waiting.push_back({&condition, SlotSet(condition.arguments) & input.possible,
                               std::ranges::any_of(condition.equated, is_fixed)});
  }
  add_ready_filters(builder);
  const bool is_pure = input.is_pure && std::ranges::all_of(conditions, &Call::is_pure);
  for (const Call& condition : conditions) {
    if (is_pure) add_candidates(condition, input, builder);
    if (condition.sought != nullptr) required.values_only = false;
  }
  add_before(variables_of(conditions), input, builder, required);
  for (const Call& condition : conditions) {
    const auto is_this = [&](const Waiting& waiting) { return waiting.condition == &condition; };
    if (!condition.is_pure() || std::erase_if(builder.waiting, is_this) != 0) add_filter(condition, builder);
  }
}

/// A condition sees only its own group: `?a :age ?n { ?b :nick ?x FILTER (BOUND(?n)) }` has no solutions.
void Planner::add_form(const algebra::Filter& test, const Pattern&, PipelineBuilder& builder,
                       Requirements required) {
  isolated(variables_of(test.conditions) - test.input->certain, builder, [&](PipelineBuilder& own) {
    add_filtered(*test.input, test.conditions, own,
                 {.values_only = required.values_only && &own == &builder});
  });
}

/// So does BIND: `?a :age ?n { BIND (?n + 1 AS ?next) }` leaves ?next unbound.
void Planner::add_form(const algebra::Extend& extension, const Pattern&, PipelineBuilder& builder,
                       Requirements required) {
  isolated(SlotSet(extension.value.arguments) - extension.input->certain, builder, [&](PipelineBuilder& own) {
    const bool values_only = required.values_only && &own == &builder &&
                             !(builder.maybe | extension.input->possible).contains(extension.target);
    SlotSet read(extension.value.arguments);
    read.add(extension.target);
    add_before(read, *extension.input, own, {.values_only = values_only});
    outline_.add("bind", extension.target, extension.value);
    const bool starts = extension.input->as<algebra::Extend>() == nullptr;
    add_value(extension.value, extension.target, values_only,
              starts ? StartsSolution::Yes : StartsSolution::No, own);
  });
}

void Planner::add_value(const Call& value, Slot target, bool is_unnumbered, StartsSolution starts,
                        PipelineBuilder& builder) {
  // A variable that only gets a second name keeps its id.
  is_unnumbered = is_unnumbered && (value.function || unnumbered_.contains(value.arguments[0]));
  if (is_unnumbered) unnumbered_.add(target);
  append(builder, (is_unnumbered ? extend_unnumbered : extend)(evaluator(value), target, starts));
}

Slot Planner::add_argument(const Call& call, bool is_unnumbered, PipelineBuilder& builder) {
  if (!call.function) return call.arguments[0];
  const Slot slot = new_slot(no_term);
  add_value(call, slot, is_unnumbered, StartsSolution::No, builder);
  builder.maybe.add(slot);
  return slot;
}

}  // namespace rasqal_ext::engine
