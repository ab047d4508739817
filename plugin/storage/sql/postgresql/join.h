#pragma once

#include "plugin/storage/delegate.h"
#include "plugin/storage/sql/hashed_access.h"

namespace rasqal_ext::storage::sql {

/// Sends the pattern as one join of the model's table with itself. Its variables are compared by key.
std::unique_ptr<Solutions> join_in_sql(HashedAccess& access, const std::string& table,
                                       const BasicGraphPattern& pattern, TermId context,
                                       bool has_named_graphs);

}  // namespace rasqal_ext::storage::sql
