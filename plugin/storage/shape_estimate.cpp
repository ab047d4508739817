#include "plugin/storage/shape_estimate.h"

#include "datatypes/vocabulary.h"

namespace rasqal_ext::storage {

double estimate_by_shape(const StoredTerms& terms, const Triple& pattern, unsigned also_bound) {
  const auto known = [&](std::size_t position) {
    return pattern[position] != no_term || (also_bound >> position & 1U);
  };
  if (known(0)) return known(1) ? (known(2) ? 0.3 : 1.5) : (known(2) ? 0.5 : 10);
  if (!known(2)) return known(1) ? 1e5 : 1e6;
  if (!known(1)) return 40;
  const Value predicate = terms.at(pattern[1]);
  if (predicate.is(Kind::Iri) && predicate.text() == ns::rdf("type")) return 1e4;
  return terms.at(pattern[2]).is_literal() ? 5 : 20;
}

}  // namespace rasqal_ext::storage
