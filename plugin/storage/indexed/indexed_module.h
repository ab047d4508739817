#pragma once

#include <redland.h>

#include <memory>

#include "plugin/storage/indexed/indexed_store.h"

/// IndexedStore as the Redland storage `indexed`.
namespace rasqal_ext::storage {

void register_indexed_storage(librdf_world* world);
/// Null when the storage is of another type.
std::shared_ptr<IndexedStore> indexed_store_of(librdf_storage* storage);

}  // namespace rasqal_ext::storage
