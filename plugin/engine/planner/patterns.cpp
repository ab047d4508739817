#include <algorithm>
#include <ranges>

#include "datatypes/rebound.h"
#include "plugin/engine/delegation.h"
#include "plugin/engine/planner/planner.h"
#include "plugin/engine/scans.h"

namespace rasqal_ext::engine {

void Planner::add_before(const SlotSet& read, const Pattern& pattern, PipelineBuilder& builder,
                         Requirements required) {
  const Rebound needed(builder.needed, builder.needed | read);
  add(pattern, builder, required);
}

/// Whether the pattern is solved once, apart from the rows before it, and joined by hashing. It must be
/// where it counts its solutions: in `?a :knows ?b { SELECT ?b { ?b :age ?n } ORDER BY ?n LIMIT 1 }`, a
/// bound ?b would make everyone the youngest. It must be where it has effects: `{ BIND (RAND() AS ?r) }`
/// has one solution for all rows. And it pays where no lookup could use the row.
bool Planner::is_hashed(const Pattern& pattern, const PipelineBuilder& builder) const {
  if (!builder.repeats) return false;
  const SlotSet varying = builder.maybe - request_.substituted;
  if (is_blocking(pattern) || shares_only_results(pattern, varying)) return true;
  return !pattern.possible.overlaps(varying) &&
         (pattern.as<algebra::Project>() != nullptr ||
          (!pattern.is_pure && pattern.as<algebra::Extend>() != nullptr));
}

bool Planner::is_lasting(const Pattern& pattern, const PipelineBuilder& builder) {
  const auto* window = pattern.as<algebra::Slice>();
  const bool condenses = pattern.as<algebra::Group>() != nullptr ||
                         (window != nullptr && source_of(*window->input).as<algebra::Order>() != nullptr);
  return condenses && pattern.is_pure && tuning_ != Tuning::Off && !builder.repeats &&
         !request_.bound_arguments.empty() && !mentions_.of(pattern).has_parameters;
}

void Planner::add_hashed_by_value(const Pattern& pattern, const Equality& equality,
                                  PipelineBuilder& builder) {
  outline_.add("hash join on equal values:", *equality.of_row, *equality.of_pattern);
  Slots slots = pattern.possible.list();
  const Slot hash = slots.emplace_back(new_slot(no_term));
  const Pipeline input = nested(apart_from(builder, pattern.possible), [&](PipelineBuilder& inner) {
    add(pattern, inner);
    append(inner, hash_value(*equality.of_pattern, hash));
  });
  append(builder, hash_value(*equality.of_row, hash));
  append(builder, pattern.as<algebra::Match>() != nullptr ? lasting_hash_join(input, slots)
                                                          : hash_join(input, slots, kept_tables_++));
}

void Planner::add(const Pattern& pattern, PipelineBuilder& builder, Requirements required) {
  execution_.budget().check_stack();
  const bool is_join = pattern.as<algebra::Join>() != nullptr;
  if (const auto equality =
          is_join ? std::nullopt : tying_equality(pattern, builder.maybe, builder.waiting)) {
    add_hashed_by_value(pattern, *equality, builder);
  } else if (!offers_ || !add_sent(pattern, builder, required)) {
    add_here(pattern, builder, required);
  }
  if (!is_join) builder.binds(pattern);
  add_ready_filters(builder);
}

void Planner::add_here(const Pattern& pattern, PipelineBuilder& builder, Requirements required) {
  if (is_hashed(pattern, builder)) {
    const Slots slots = pattern.possible.list();
    outline_.add("hash join on", (pattern.possible & builder.maybe).list());
    const Nested input =
        nested(pattern, apart_from(builder, pattern.possible), {required.columns, required.rows});
    append(builder, hash_join(input, slots, kept_tables_++),
           builder.rows * (pattern.possible.overlaps(builder.maybe) ? 1 : input.rows));
  } else if (is_lasting(pattern, builder)) {
    const Slots keys = (mentioned_in(pattern) & request_.substituted).list();
    outline_.add(keys.empty() ? "remember" : "remember for", keys);
    const Nested input = nested(apart_from(builder, pattern.possible), [&](PipelineBuilder& inner) {
      std::visit([&](const auto& form) { add_form(form, pattern, inner, {}); }, pattern.form);
    });
    append(builder, lasting_hash_join(input, pattern.possible.list(), keys), input.rows);
  } else {
    // An effect must happen for the solutions that a later filter drops, too.
    std::vector<Waiting> held;
    if (!pattern.is_pure && pattern.as<algebra::Join>() == nullptr) held = std::exchange(builder.waiting, {});
    std::visit([&](const auto& form) { add_form(form, pattern, builder, required); }, pattern.form);
    builder.waiting.insert(builder.waiting.end(), held.begin(), held.end());
  }
}

void Planner::add_form(const algebra::Match& match, const Pattern& pattern, PipelineBuilder& builder,
                       Requirements) {
  outline_.add("scan", match.terms);
  const double matches = rows_for_each(pattern, builder);
  auto [step, manner] = choose_scan({match, slots_of(match), matches, cells_++, tuning_}, builder);
  if (outline_.is_wanted) outline_.add_estimate(matches, builder.repeats, manner);
  append(builder, std::move(step), builder.rows * matches);
}

void Planner::add_form(const algebra::TableCall& call, const Pattern& pattern, PipelineBuilder& builder,
                       Requirements) {
  const algebra::TableFunction::Traits traits = call.function->traits();
  Slots slots;
  for (const Operand& argument : call.arguments) slots.push_back(slot_of(argument));
  const SlotSet inputs{std::span(slots).first(traits.inputs)};
  isolated(call.input != nullptr ? inputs - call.input->certain : inputs, builder, [&](PipelineBuilder& own) {
    const double rows = own.rows * rows_for_each(pattern, own);
    if (call.input != nullptr) add_before(mentioned_in(pattern), *call.input, own);
    outline_.add(traits.name, call.arguments);
    append(own, call_table(*call.function, slots), rows);
  });
}

void Planner::add_form(const algebra::Parameters& parameters, const Pattern&, PipelineBuilder& builder,
                       Requirements) {
  outline_.add("parameters", parameters.slots);
  append(builder, join_arguments(parameters.slots));
  for (std::size_t index = 0; index < parameters.slots.size(); ++index) {
    if (request_.bound_arguments.at(index)) builder.certain.add(parameters.slots[index]);
  }
}

void Planner::add_form(const algebra::Rows& rows, const Pattern& pattern, PipelineBuilder& builder,
                       Requirements) {
  outline_.add("values", rows.slots);
  append(builder, join_rows(rows), builder.rows * rows_for_each(pattern, builder));
}

void Planner::add_form(const algebra::Join& join, const Pattern&, PipelineBuilder& builder, Requirements) {
  add_in_order(builder.estimator.join_order(join.parts, builder.maybe, builder.waiting), builder);
}

void Planner::add_in_order(std::span<const Pattern* const> order, PipelineBuilder& builder) {
  // What is read by the last part, by the last two, and so on.
  std::vector<SlotSet> read_by_last{builder.needed};
  for (const Pattern* part : std::views::reverse(order))
    read_by_last.push_back(read_by_last.back() | mentioned_in(*part));
  const bool has_delegate = execution_.environment().session.has_delegate(builder.estimator.graph());
  for (std::span<const Pattern* const> rest = order; !rest.empty();) {
    const bool may_send = has_delegate && !tying_equality(*rest.front(), builder.maybe, builder.waiting);
    const std::size_t count = std::max<std::size_t>(may_send ? connected_matches(rest) : 0, 1);
    const Rebound needed(builder.needed, read_by_last[count == 1 ? rest.size() - 1 : rest.size()]);
    count == 1 ? add(*rest.front(), builder) : add_delegated(rest.first(count), builder);
    rest = rest.subspan(count);
  }
}

void Planner::add_form(const algebra::Union& alternatives, const Pattern&, PipelineBuilder& builder,
                       Requirements required) {
  std::vector<Pipeline> branches;
  double rows = 0;
  for (const Pattern* branch : alternatives.branches) {
    outline_.add(branches.empty() ? "either" : "or");
    const Nested made = nested(*branch, builder.branch(), {.values_only = required.values_only});
    branches.push_back(made);
    rows += made.rows;
  }
  if (request_.options.counts_rows) outline_.add("(all branches)");
  append(builder, union_of(std::move(branches)), rows);
}

/// The optional part may see only what its own left side is certain to bind. In
/// `?a :name ?x { ?b :age ?n OPTIONAL { ?b :nick ?x } }`, a ?b with another nick has a solution that
/// fails to join. With ?x bound from outside, the OPTIONAL would find nothing, and the row would stay.
void Planner::add_form(const algebra::LeftJoin& join, const Pattern&, PipelineBuilder& builder,
                       Requirements) {
  isolated((join.right->possible | variables_of(join.conditions)) - join.left->certain, builder,
           [&](PipelineBuilder& own) {
             add_before(mentioned_in(*join.right) | variables_of(join.conditions), *join.left, own);
             outline_.add("optional");
             const Nested right = nested(own.branch(), [&](PipelineBuilder& inner) {
               add_filtered(*join.right, join.conditions, inner);
             });
             append(own, optional(right), std::max(own.rows, right.rows));
           });
}

/// The same holds for the right side of MINUS. In `?a :name ?x { ?b :age ?n MINUS { ?b :nick ?x } }`, any
/// nick removes ?b, and not only the name of ?a. It is a lookup only if both sides always bind what they
/// share, since solutions with no variable in common remove nothing.
void Planner::add_form(const algebra::Minus& minus, const Pattern&, PipelineBuilder& builder, Requirements) {
  const SlotSet shared =
      ((minus.left->possible - request_.substituted) | request_.pre_bound) & minus.right->possible;
  isolated(minus.right->possible - minus.left->certain, builder, [&](PipelineBuilder& own) {
    add_before(mentioned_in(*minus.right), *minus.left, own);
    if (shared.empty()) return;
    if (((minus.left->certain | request_.pre_bound) & minus.right->certain).includes(shared)) {
      outline_.add("minus, by lookup");
      const Duplicates duplicates = if_tuned(Duplicates::Ignored, *minus.right);
      const bool is_limited = own.is_limited || duplicates == Duplicates::Ignored;
      append(own, exists(nested(*minus.right, own.input(is_limited, {}, duplicates)), true));
    } else {
      outline_.add("minus, by hashing", shared.list());
      const Pipeline right = nested(*minus.right, apart_from(own, shared));
      append(own, hash_minus(right, shared.list(), kept_tables_++));
    }
  });
}

void Planner::add_form(const algebra::InGraph& graph, const Pattern&, PipelineBuilder& builder,
                       Requirements) {
  outline_.add("in graph", graph.name);
  PipelineBuilder inner = builder.enclosed(builder.estimator.within(graph.name));
  if (graph.name.is_variable()) {
    inner.certain.add(graph.name.slot);
    inner.maybe.add(graph.name.slot);
    inner.repeats = true;
  }
  const Nested input = nested(*graph.input, std::move(inner));
  append(builder, in_graph(input, slot_of(graph.name)), input.rows);
}

}  // namespace rasqal_ext::engine
