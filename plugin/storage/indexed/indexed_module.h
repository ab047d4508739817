#pragma once

#include <redland.h>

namespace rasqal_ext::storage {

/// IndexedStore as the Redland storage `indexed`.
void register_indexed_storage(librdf_world* world);

}  // namespace rasqal_ext::storage
