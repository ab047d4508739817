#pragma once

#include <string_view>
#include <vector>

#include "plugin/storage/files/files.h"

namespace rasqal_ext::storage::hashes {

/// Reads every page of a store's files, since Redland takes an unreadable one for the end of its index.
/// Gives the indexes that the store has, which is none if it is missing, or throws with the damaged file.
/// An index of predicates that is out of date is left out, unless it is `needed`.
std::vector<std::string_view> whole_indexes(const files::Path& stem, bool needs_predicates);

}  // namespace rasqal_ext::storage::hashes
