#include "plugin/engine/hashing.h"

namespace rasqal_ext::engine {
namespace {

using algebra::Call;
using algebra::Pattern;
using algebra::SlotSet;

bool is_independent(const Pattern& pattern, const SlotSet& bound) {
  return !pattern.possible.overlaps(bound) && !pattern.locators.overlaps(bound);
}

}  // namespace

bool is_blocking(const Pattern& pattern) {
  const Pattern& source = source_of(pattern);
  return source.as<algebra::Group>() != nullptr || source.as<algebra::Order>() != nullptr ||
         source.as<algebra::Distinct>() != nullptr || source.as<algebra::Slice>() != nullptr;
}

bool shares_only_results(const Pattern& pattern, const SlotSet& bound) {
  if (!pattern.is_pure || !pattern.possible.overlaps(bound) || pattern.locators.overlaps(bound)) return false;
  const Pattern* first = &source_of(pattern);
  while (const auto* optional = first->as<algebra::LeftJoin>()) first = &source_of(*optional->left);
  return is_independent(*first, bound);
}

std::optional<Equality> tying_equality(const Pattern& pattern, const SlotSet& bound,
                                       std::span<const Waiting> filters) {
  if (!pattern.is_pure || !is_independent(pattern, bound)) return std::nullopt;
  for (const Waiting& filter : filters) {
    const std::vector<Call>& sides = filter.condition->equated;
    if (sides.empty()) continue;
    // Only the table of a triple pattern outlives its run.
    if (filter.has_fixed_side && pattern.as<algebra::Match>() == nullptr) continue;
    for (const Equality each :
         {Equality{&sides.front(), &sides.back()}, Equality{&sides.back(), &sides.front()}}) {
      if (bound.includes(SlotSet(each.of_row->arguments)) &&
          pattern.possible.includes(SlotSet(each.of_pattern->arguments))) {
        return each;
      }
    }
  }
  return std::nullopt;
}

}  // namespace rasqal_ext::engine
