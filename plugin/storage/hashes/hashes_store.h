#pragma once

#include <memory>

#include "plugin/storage/model/store_address.h"
#include "plugin/storage/model/traits.h"
#include "plugin/storage/store.h"

namespace rasqal_ext::storage::hashes {

/// The application's model is changed in place.
std::shared_ptr<Store> attach(librdf_model* model, const StoreTraits& traits, std::shared_ptr<void> owner);

/// An update is made in a copy of the files, which then replaces them. So a reader needs no lock.
std::shared_ptr<Store> open(const std::shared_ptr<StoreAddress>& address, const StoreTraits& traits,
                            bool may_create);

}  // namespace rasqal_ext::storage::hashes
