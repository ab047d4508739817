#pragma once

#include <redland.h>

#include <memory>
#include <string>

#include "plugin/storage/store.h"

/// Each gives the store of one request.
namespace rasqal_ext::storage {

/// An application's model, which is read and changed in place.
std::shared_ptr<Store> store_of(librdf_model* model);

/// What `--store TYPE:NAME[:OPTIONS]` names. An existing store is never emptied. A missing one is made only
/// if the request `may_update`.
std::shared_ptr<Store> open_store(const std::string& specification, bool may_update);

}  // namespace rasqal_ext::storage
