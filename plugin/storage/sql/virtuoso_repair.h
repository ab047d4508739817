#pragma once

#include <redland.h>

namespace rasqal_ext::storage::sql {

/// Keeps Redland's removal of a statement from corrupting the heap.
void repair_virtuoso(librdf_storage_factory& methods);

}  // namespace rasqal_ext::storage::sql
