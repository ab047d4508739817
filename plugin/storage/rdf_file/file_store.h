#pragma once

#include <memory>

#include "plugin/storage/model/store_address.h"
#include "plugin/storage/model/traits.h"
#include "plugin/storage/store.h"

/// Redland's `file` store: a model in memory, and one RDF file that each update replaces.
namespace rasqal_ext::storage::rdf_file {

std::shared_ptr<Store> attach(librdf_model* model, const StoreTraits& traits);

/// The statements are held in a `hashes` store, whose traits are `in_memory`.
std::shared_ptr<Store> open(const std::shared_ptr<StoreAddress>& address, const StoreTraits& in_memory,
                            bool may_update);

}  // namespace rasqal_ext::storage::rdf_file
