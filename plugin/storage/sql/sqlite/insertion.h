#pragma once

#include <span>

#include "datatypes/graph/quad_set.h"
#include "plugin/storage/sql/sqlite/terms.h"

namespace rasqal_ext::storage::sql {

/// Adds a row for each statement, and for each of their terms that has none in its usual spelling.
void insert_statements(std::span<const Quad> quads, const LazyTerms& terms, SqliteTerms& rows,
                       QueryCache& queries);

}  // namespace rasqal_ext::storage::sql
