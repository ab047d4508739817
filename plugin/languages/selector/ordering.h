#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "plugin/engine/program.h"
#include "plugin/languages/selector/operations.h"

namespace rasqal_ext::languages::selector {

/// Takes some steps from many nodes in one run. It starts at `sorted_nodes()`, and its rows are a node that
/// is reached and the one that it was reached from.
using Walk = std::shared_ptr<const engine::Program>;

std::shared_ptr<const algebra::TableFunction> sorted_nodes();

struct CompiledKey {
  Walk steps;                ///< may be null
  NodeOperation adaptation;  ///< likewise
  bool is_reversed = false;
  Site site;
};

/// Places in a list of nodes.
using Positions = std::vector<std::uint32_t>;

/// Sorts by the first key, and then each run of ties by the next, so no key is evaluated without need.
/// The nodes all differ.
Positions sorted_order(engine::Execution& execution, std::span<const TermId> nodes,
                       std::span<const CompiledKey> keys);

/// What the walk reaches from each node, in this order of the nodes. The lookups are made in the order in
/// which the nodes stand, since that is the store's.
std::vector<TermId> reached_in_order(engine::Execution& execution, const Walk& walk,
                                     std::span<const TermId> nodes, const Positions& order);

}  // namespace rasqal_ext::languages::selector
