#pragma once

#include "plugin/storage/mapped/mapped_snapshot.h"

namespace rasqal_ext::storage::mapped {

/// Reads every block, and throws if one is damaged or if what is derived from the statements disagrees with
/// them. Gives their number.
std::size_t check(const MappedSnapshot& snapshot);

}  // namespace rasqal_ext::storage::mapped
