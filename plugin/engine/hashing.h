#pragma once

#include <optional>
#include <span>

#include "plugin/algebra/logical_plan.h"

/// When a pattern is better solved once and hashed than solved again for each row before it.
namespace rasqal_ext::engine {

/// A filter that runs as soon as `needs` are bound, or else where the query has it.
struct Waiting {
  const algebra::Call* condition;
  algebra::SlotSet needs;
  /// Whether it equates with a value that is the same for a whole run, as one passed to EXISTS is.
  bool has_fixed_side = false;
};

/// The two sides of an equality between the rows so far and a pattern.
struct Equality {
  const algebra::Call* of_row;
  const algebra::Call* of_pattern;
};

/// Whether the pattern must see all its solutions, so that bindings from outside cannot narrow it.
bool is_blocking(const algebra::Pattern& pattern);
/// Whether all that the pattern shares with `bound` is computed by its BINDs or comes from its OPTIONALs,
/// where no index can find it.
bool shares_only_results(const algebra::Pattern& pattern, const algebra::SlotSet& bound);
/// A filter that ties the pattern to `bound` although they share no variable.
std::optional<Equality> tying_equality(const algebra::Pattern& pattern, const algebra::SlotSet& bound,
                                       std::span<const Waiting> filters);

}  // namespace rasqal_ext::engine
