#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "plugin/engine/execution.h"

namespace rasqal_ext::engine {

/// The one way in which a cache goes stale: patterns now see other graphs than when it was filled, or
/// the request has changed a graph. Nobody else's changes reach a run, which reads a snapshot.
class DataVersion {
 public:
  /// Takes the execution's version, and says whether that differs from the one before.
  bool advance(const Execution& execution) {
    const Execution::Scope& scope = execution.scope();
    if (changes_ == execution.changes() && graph_ == scope.graph && dataset_ == *scope.dataset) return false;
    changes_ = execution.changes();
    graph_ = scope.graph;
    dataset_ = *scope.dataset;
    return true;
  }

 private:
  std::uint64_t changes_ = 0;
  std::shared_ptr<Graph> graph_;
  std::optional<storage::Dataset> dataset_;
};

}  // namespace rasqal_ext::engine
