#pragma once

#include <span>

#include "plugin/engine/operator.h"

/// Sending a join to a store that solves it itself.
namespace rasqal_ext::engine {

/// How many of the first parts are triple patterns that their variables tie together.
std::size_t connected_matches(std::span<const algebra::Pattern* const> parts);

/// Asks the active graph's delegate for the join of the triples. It runs `local` instead if there is none, if
/// that declines, or once it has asked often: lookups are then cheaper.
OperatorPtr delegate_join(std::span<const std::array<Slot, 3>> triples, bool is_limited, Pipeline local);

}  // namespace rasqal_ext::engine
