#pragma once

#include <cstdint>

#include "plugin/engine/execution.h"

/// When an operator may spend memory, or read more than it is asked for, to save time.
namespace rasqal_ext::engine {

/// Whether the graph is one of a store that `scans_quickly`.
inline bool scans_quickly(const Execution& execution, const Graph& graph) {
  return execution.environment().session.state().scans_quickly() && storage::Session::context_of(graph);
}

/// Under a limit on memory, a query must not fail for what it could do without.
inline bool has_memory_to_spare(const Budget& budget, std::uint64_t bytes) {
  constexpr std::uint64_t share = 16;
  return budget.limits().memory_bytes == 0 || bytes <= budget.limits().memory_bytes / share;
}

}  // namespace rasqal_ext::engine
