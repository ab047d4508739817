#pragma once

#include <string_view>

#include "plugin/storage/model/traits.h"

namespace rasqal_ext::storage {

const StoreTraits& traits_of(std::string_view store_type);

}  // namespace rasqal_ext::storage
