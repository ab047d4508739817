#pragma once

#include <memory>
#include <span>

#include "plugin/engine/program.h"
#include "plugin/languages/selector/syntax.h"

namespace rasqal_ext::languages::selector {

enum class Steps {
  OneByOne,  ///< which keeps the store's order, and drops repeats early
  Joined,    ///< for an endpoint: those that have only built-in tests go in one pattern
};

/// A program with one parameter, the start node, and one column.
std::shared_ptr<const engine::Program> translate(engine::Engine& engine, std::span<const Branch> branches,
                                                 Steps steps = Steps::OneByOne);

}  // namespace rasqal_ext::languages::selector
