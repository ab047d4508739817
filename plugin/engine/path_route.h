#pragma once

#include <algorithm>
#include <vector>

#include "datatypes/graph/dictionary.h"
#include "datatypes/limits/budget.h"
#include "ldscript/syntax/syntax.h"

namespace rasqal_ext::engine {

/// A path in term ids, with its inverses pushed down to the links.
struct Route {
  using Step = syntax::Path::Step;

  /// For a Link or a Negated set: calls `visit(triple, other end)` until that returns false.
  template <class Visitor>
  bool follow(Graph& graph, Budget& budget, TermId from, const Visitor& visit) const {
    const bool is_link = step == Step::Link;
    Triple pattern{no_term, is_link ? predicates[0] : no_term, no_term};
    pattern[forward ? 0 : 2] = from;
    return graph.for_each(pattern, [&](const Triple& triple) {
      budget.tick();
      return (!is_link && std::ranges::count(predicates, triple[1]) != 0) ||
             visit(triple, triple[forward ? 2 : 0]);
    });
  }

  Step step = Step::Link;
  bool forward = true;
  std::vector<TermId> predicates;  ///< the one of a Link, or those that a Negated set excludes
  std::vector<Route> parts;
};

/// The dictionary shares nothing with the path, so it may be another thread's.
Route route_of(const syntax::Path& path, bool forward, Dictionary& terms);
bool may_be_empty(const Route& route);

}  // namespace rasqal_ext::engine
