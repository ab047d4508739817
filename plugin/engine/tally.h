#pragma once

#include <array>

#include "plugin/engine/pipeline_builder.h"

namespace rasqal_ext::engine {

struct TallyPlan {
  std::array<Slot, 3> slots;
  /// Of the only variable that is read.
  std::size_t position;
  Duplicates duplicates;
  /// What the planner expects.
  double matches;
  /// Whether it takes the ways that are meant for many terms with few too.
  bool is_eager;
};

/// A scan that binds one variable, and proceeds once for many matches that have one term there.
OperatorPtr tally(const TallyPlan& plan);

/// Gives each tally of a finished pipeline the steps after it that only weigh its terms. It then calls them
/// once for many rows.
void merge_into_tallies(PipelineBuilder& builder);

}  // namespace rasqal_ext::engine
