#pragma once

#include <memory>

#include "plugin/redland/handles.h"
#include "plugin/storage/store.h"

namespace rasqal_ext::storage {

/// The triples source that an application gave to Rasqal, opened for `query`. It is read-only.
std::shared_ptr<Store> open_triples_source(rasqal_query* query);

}  // namespace rasqal_ext::storage
