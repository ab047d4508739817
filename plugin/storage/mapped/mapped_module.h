#pragma once

#include <redland.h>

#include <memory>

#include "plugin/storage/mapped/mapped_store.h"

namespace rasqal_ext::storage::mapped {

/// MappedStore as the Redland storage `mapped`.
void register_storage(librdf_world* world);

std::shared_ptr<MappedStore> open(const files::Path& folder, bool may_create, bool may_write);

}  // namespace rasqal_ext::storage::mapped
