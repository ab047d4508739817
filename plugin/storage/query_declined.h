#pragma once

#include "plugin/storage/store.h"

namespace rasqal_ext::storage {

/// An endpoint would not run a query, but might run its parts.
class QueryDeclined : public StoreFailure {
 public:
  using StoreFailure::StoreFailure;
};

}  // namespace rasqal_ext::storage
