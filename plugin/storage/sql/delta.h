#pragma once

#include <absl/functional/function_ref.h>

#include <span>
#include <vector>

#include "plugin/storage/model/model_reader.h"

namespace rasqal_ext::storage::sql {

/// The store holds all of `removed`, and none of `added`. Both are sorted by context, and then by triple.
struct Delta {
  std::vector<Quad> removed, added;
};

/// Those of a request's changes that make a difference to the model as it is now.
Delta delta_of(const Changes& changes, ModelReader& model);

/// Visits each run of sorted statements that differ only in their objects.
void for_each_group(std::span<const Quad> quads, absl::FunctionRef<void(std::span<const Quad>)> visit);

/// Tells the model's open snapshots, as a change through Redland would.
void announce(const Delta& delta, const ModelReader& model);

}  // namespace rasqal_ext::storage::sql
