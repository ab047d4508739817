#include "plugin/engine/path_route.h"

#include "datatypes/limits/current_query.h"

namespace rasqal_ext::engine {

using Step = Route::Step;

Route route_of(const syntax::Path& path, bool forward, Dictionary& terms) {
  current_budget().check_stack();
  if (path.step == Step::Link) return {Step::Link, forward, {terms.intern(path.iri.deep_copy())}};
  if (path.step == Step::Inverse) return route_of(path.parts[0], !forward, terms);
  if (path.step == Step::Negated) {
    Route along{Step::Negated, forward};
    Route against{Step::Negated, !forward};
    for (const syntax::Path& part : path.parts) {
      const bool is_inverse = part.step == Step::Inverse;
      (is_inverse ? against : along)
          .predicates.push_back(terms.intern((is_inverse ? part.parts[0] : part).iri.deep_copy()));
    }
    if (against.predicates.empty()) return along;
    return along.predicates.empty() ? against : Route{Step::Alternative, forward, {}, {along, against}};
  }
  Route route{path.step, forward};
  for (const syntax::Path& part : path.parts) route.parts.push_back(route_of(part, forward, terms));
  if (path.step == Step::Sequence && !forward) std::ranges::reverse(route.parts);
  return route;
}

bool may_be_empty(const Route& route) {
  if (route.step == Step::ZeroOrMore || route.step == Step::ZeroOrOne) return true;
  if (route.step == Step::Sequence) return std::ranges::all_of(route.parts, may_be_empty);
  return std::ranges::any_of(route.parts, may_be_empty);
}

}  // namespace rasqal_ext::engine
