#pragma once

#include <memory>
#include <span>

#include "plugin/engine/program.h"
#include "plugin/languages/shared/scanner.h"

namespace rasqal_ext::languages::selector {

struct CompiledKey {
  std::shared_ptr<const engine::Program> program;  ///< takes the node as its parameter
  bool is_reversed = false;
  Site site;
};

/// Sorts by the first key, and then each run of ties by the next, so no key is evaluated without need.
void sort_nodes(engine::Execution& execution, std::span<TermId> nodes, std::span<const CompiledKey> keys);

}  // namespace rasqal_ext::languages::selector
