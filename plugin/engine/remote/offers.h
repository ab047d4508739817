#pragma once

#include <deque>
#include <optional>
#include <vector>

#include "plugin/algebra/splitter.h"
#include "plugin/engine/hashing.h"
#include "plugin/engine/operator.h"
#include "plugin/engine/plan_request.h"

namespace rasqal_ext::engine {

/// A pattern that the store's endpoint is to solve.
struct Offer {
  const algebra::Pattern& pattern;
  const std::vector<std::string>& names;
  algebra::SlotSet pre_bound;
  /// Their values in the rows before it are sent along, as VALUES.
  Slots keys;
  /// Their values are written in their place.
  Slots constants;
  /// Whether the plan for its parts passes the keys on, as far as to the store's own lookups.
  bool looks_up_locally = true;
};

/// Decides, for one plan, what goes to the store's endpoint.
class Offers {
 public:
  Offers(const PlanRequest& request, std::deque<algebra::Pattern>& patterns, bool sends_only_joins)
      : request_(request), splitter_(patterns, sends_only_joins) {}

  /// The pattern to plan in the place of the query's.
  const algebra::Pattern& split(const algebra::Pattern& root) { return splitter_.split(root); }
  /// Whether the pattern is triples that differ from run to run only by the query's arguments. These then go
  /// as keys, so that many runs can come to share one reply.
  bool is_lookup(const algebra::Pattern& pattern) const;
  /// The rows before the pattern may bind `bound`. The filters that can go along are taken from `waiting`.
  std::optional<Offer> offer(const algebra::Pattern& pattern, const algebra::SlotSet& bound,
                             std::vector<Waiting>& waiting);

 private:
  bool reads_the_store(const algebra::Pattern& pattern, const Slots& constants) const;

  const PlanRequest& request_;
  algebra::Splitter splitter_;
};

}  // namespace rasqal_ext::engine
