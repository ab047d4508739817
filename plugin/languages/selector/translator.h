#pragma once

#include <memory>
#include <span>

#include "plugin/engine/program.h"
#include "plugin/languages/selector/syntax.h"

namespace rasqal_ext::languages::selector {

/// A program with one parameter, the start node, and one column.
std::shared_ptr<const engine::Program> translate(engine::Engine& engine, std::span<const Branch> branches);

}  // namespace rasqal_ext::languages::selector
