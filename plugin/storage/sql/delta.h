#pragma once

#include "plugin/storage/model/model_reader.h"
#include "plugin/storage/sql/connection.h"

namespace rasqal_ext::storage::sql {

/// Those of a request's changes that make a difference to the model as it is now.
Delta delta_of(const Changes& changes, ModelReader& model);

/// Tells the model's open snapshots, as a change through Redland would.
void announce(const Delta& delta, librdf_storage* storage);

}  // namespace rasqal_ext::storage::sql
