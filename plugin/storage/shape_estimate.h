#pragma once

#include "datatypes/graph/stored_terms.h"

namespace rasqal_ext::storage {

/// `Snapshot::estimate` for a store without statistics: what such a pattern matches in ordinary data.
double estimate_by_shape(const StoredTerms& terms, const Triple& pattern, unsigned also_bound);

}  // namespace rasqal_ext::storage
