#include "plugin/algebra/lookups.h"

#include <algorithm>

#include "datatypes/limits/current_query.h"

namespace rasqal_ext::algebra {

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

}  // namespace rasqal_ext::algebra
