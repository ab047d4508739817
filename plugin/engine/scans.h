#pragma once

#include <array>
#include <string_view>

#include "plugin/engine/pipeline_builder.h"
#include "plugin/engine/tuning.h"

/// The operators for a triple pattern.
namespace rasqal_ext::engine {

struct ScanRequest {
  const algebra::Match& match;
  std::array<Slot, 3> slots;
  /// The matches that are expected for each row.
  double matches;
  /// Free for the scan's state.
  Cell cell;
  Tuning tuning;
};

struct ChosenScan {
  OperatorPtr step;
  /// For the outline. Empty if it lists its matches.
  std::string_view manner;
};

/// The cheapest operator that gives what the rest of the pipeline needs.
ChosenScan choose_scan(const ScanRequest& request, const PipelineBuilder& builder);

}  // namespace rasqal_ext::engine
