#pragma once

#include <memory>
#include <optional>
#include <span>
#include <variant>

#include "plugin/engine/program.h"
#include "plugin/engine/templates.h"

namespace rasqal_ext::engine {

/// DELETE and INSERT, in any of their forms.
struct Modification {
  std::optional<Value> with;
  Template deletions;
  Template insertions;
  syntax::DatasetClause dataset;
  std::shared_ptr<const Program> where;
};

using UpdateOperation = std::variant<Modification, syntax::ManageGraphs>;

/// How many operations come before the LOADs at the end.
std::size_t before_last_loads(std::span<const UpdateOperation> operations);

/// Runs the operations on the current dataset. If one fails, the store is as it was before the first.
/// If nothing reads it after them, not even when they fail, the last LOADs may go straight to the store.
void run_update(Execution& execution, std::span<const UpdateOperation> operations,
                const Invocation& invocation, bool ends_request = false);

}  // namespace rasqal_ext::engine
