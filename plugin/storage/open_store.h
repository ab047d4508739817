#pragma once

#include <redland.h>

#include <memory>
#include <string>

#include "plugin/storage/store.h"

namespace rasqal_ext::storage {

/// `indexed`, `mapped` and `sparql`.
void register_own_storages(librdf_world* world);

/// An application's model, which is read and changed in place.
std::shared_ptr<Store> store_of(librdf_model* model);

/// What `--store` names, as TYPE:NAME[:OPTIONS] or as a path or a URL. An existing store is never emptied. A
/// missing one is made only if the request `may_update`.
std::shared_ptr<Store> open_store(const std::string& specification, bool may_update);

}  // namespace rasqal_ext::storage
