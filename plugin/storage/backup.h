#pragma once

#include "plugin/storage/files/files.h"
#include "plugin/storage/store.h"

namespace rasqal_ext::storage {

/// Copies one state of any store into a new `mapped` one, which is there only once it is whole.
void back_up(Store& store, const files::Path& folder);

}  // namespace rasqal_ext::storage
