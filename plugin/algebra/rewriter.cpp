#include "plugin/algebra/rewriter.h"

#include <algorithm>
#include <utility>

#include "datatypes/limits/current_query.h"

namespace rasqal_ext::algebra {
namespace {

/// Whether each solution has the variable as a subject, a predicate or the end of a path. An object does not
/// count: a store of Redland's cannot find an IRI that it holds as a rif:iri literal.
bool looks_up(const Pattern& pattern, Slot slot) {
  current_budget().check_stack();
  if (!pattern.certain.contains(slot)) return false;
  const auto is_it = [&](const Operand& operand) { return operand.is_variable() && operand.slot == slot; };
  const auto within = [&](const Pattern* part) { return looks_up(*part, slot); };
  if (const auto* match = pattern.as<Match>()) return is_it(match->terms[0]) || is_it(match->terms[1]);
  if (const auto* call = pattern.as<TableCall>()) return call->input == nullptr || within(call->input);
  if (const auto* join = pattern.as<Join>()) return std::ranges::any_of(join->parts, within);
  if (const auto* either = pattern.as<Union>()) return std::ranges::all_of(either->branches, within);
  if (const auto* optional = pattern.as<LeftJoin>()) return within(optional->left);
  if (const auto* extend = pattern.as<Extend>()) return within(extend->input);
  const auto* graph = pattern.as<InGraph>();
  return graph != nullptr && (is_it(graph->name) || within(graph->input));
}

/// Joins `input` to the candidates of a condition, so that they can be looked up instead of scanned for:
/// `?s ?p ?o FILTER (?s IN (:a, :b))` runs as if it began with `VALUES ?s { :a :b }`.
void join_candidates(LogicalPlan& plan, const Pattern*& input, const Call& condition) {
  if (condition.candidates.empty() || !input->is_pure || !looks_up(*input, condition.arguments[0])) return;
  Rows table{condition.arguments};
  for (const Value& candidate : condition.candidates) table.rows.push_back({candidate});
  const SlotSet variable(condition.arguments);
  Pattern& all = plan.patterns.emplace_back(Pattern{Join{}});
  all.join(plan.patterns.emplace_back(
      Pattern{.form = std::move(table), .certain = variable, .possible = variable}));
  all.join(*input);
  input = &all;
}

/// Takes out of `parts` those that share a variable with `slots`, directly or through each other.
Pattern take_connected(std::vector<const Pattern*>& parts, SlotSet slots) {
  Pattern taken{Join{}};
  const auto take = [&](const Pattern* part) {
    current_budget().tick();
    if (!part->possible.overlaps(slots)) return false;
    slots |= part->possible;
    taken.join(*part);
    return true;
  };
  while (std::erase_if(parts, take) != 0) continue;
  return taken;
}

/// Moves each of the BINDs over a cross product to the side that it reads, where an equality can hash it:
/// `?a :p ?x . ?b :q ?y BIND (LCASE(?y) AS ?key) FILTER (?x = ?key)`.
const Pattern* with_binds_at_their_sides(LogicalPlan& plan, const Pattern* pattern) {
  current_budget().check_stack();
  const auto* extension = pattern->as<Extend>();
  if (extension == nullptr || !pattern->is_pure || !pattern->locators.empty()) return pattern;
  const Pattern* input = with_binds_at_their_sides(plan, extension->input);
  const auto* product = input->as<Join>();
  if (product == nullptr || input->possible.contains(extension->target)) return pattern;
  std::vector<const Pattern*> others = product->parts;
  const Pattern& side =
      plan.patterns.emplace_back(take_connected(others, SlotSet(extension->value.arguments)));
  if (others.empty()) return pattern;
  Pattern& extended =
      plan.patterns.emplace_back(over(side, Extend{&side, extension->target, extension->value}));
  extended.possible.add(extension->target);
  extended.computed.add(extension->target);
  Pattern& all = plan.patterns.emplace_back(Pattern{Join{}});
  for (const Pattern* part : others) all.join(*part);
  all.join(extended);
  return &all;
}

bool equates(const Call& condition) { return !condition.equated.empty(); }

}  // namespace

void rewrite(LogicalPlan& plan) {
  const std::size_t written = plan.patterns.size();
  for (std::size_t index = 0; index < written; ++index) {
    auto& form = plan.patterns[index].form;
    if (auto* optional = std::get_if<LeftJoin>(&form)) {
      for (const Call& condition : optional->conditions) join_candidates(plan, optional->right, condition);
    } else if (auto* filter = std::get_if<Filter>(&form)) {
      if (std::ranges::any_of(filter->conditions, equates))
        filter->input = with_binds_at_their_sides(plan, filter->input);
      for (const Call& condition : filter->conditions) {
        // An effect must happen for the solutions that a later condition drops, too.
        if (!condition.is_pure()) break;
        join_candidates(plan, filter->input, condition);
      }
    }
  }
}

}  // namespace rasqal_ext::algebra
