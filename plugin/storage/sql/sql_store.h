#pragma once

#include <memory>

#include "plugin/storage/model/store_address.h"
#include "plugin/storage/model/traits.h"
#include "plugin/storage/store.h"

namespace rasqal_ext::storage::sql {

/// For a model whose traits have a backend. `owner` is kept until the model has been let go of.
std::shared_ptr<Store> attach(librdf_model* model, const StoreTraits& traits, std::shared_ptr<void> owner);

/// A missing store is made only if `may_create`.
std::shared_ptr<Store> open(const std::shared_ptr<StoreAddress>& address, const StoreTraits& traits,
                            bool may_create);

}  // namespace rasqal_ext::storage::sql
