#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "ldscript/data_access.h"
#include "plugin/algebra/extensions.h"
#include "plugin/algebra/window.h"
#include "plugin/engine/attachments.h"
#include "plugin/engine/tuning.h"

namespace rasqal_ext::algebra {
struct LogicalPlan;
struct Tree;
}  // namespace rasqal_ext::algebra

namespace rasqal_ext::redland {
class PrivateWorld;
}

namespace rasqal_ext::engine {

class Execution;
class PlanInUse;

/// Variables and the terms that stand for them throughout a query.
using Bindings = std::vector<std::pair<std::string, Value>>;

/// What one run of a program is given.
struct Invocation {
  Arguments arguments;  ///< one for each parameter
  /// The application's, the same for all runs in an execution.
  const Bindings* bindings = nullptr;
  /// These replace the query's own, and are the same for all runs in an execution.
  std::optional<algebra::Window> window;
  std::optional<bool> distinct;
  /// The sink stops at the first solution, so a server need look for no more.
  bool wants_only_first = false;
};

/// What the front ends of one world share.
struct Engine {
  redland::PrivateWorld& private_world;
  PlanOptions options;
  int programs_explained = 0;
  Attachments attachments;
};

/// An algebra tree that is ready to run. It is planned at its first run in each execution.
class Program : public std::enable_shared_from_this<Program> {
 public:
  /// Under Passing::AsValues, the tree has a `parameters` node with the same names.
  Program(Engine& engine, const algebra::Tree& tree, const std::vector<std::string>& parameters = {},
          ldscript::Passing passing = ldscript::Passing::Substitution);
  ~Program();

  const std::vector<std::string>& columns() const { return columns_; }
  const algebra::Window& window() const;
  bool is_pure() const;
  /// Whether the outermost query mentions the variable.
  bool has_variable(const std::string& name) const;

  /// False when the sink stopped it. Re-entrant.
  bool solve(Execution& execution, const Invocation& invocation, algebra::IdSink sink) const;
  /// The same, but what the last expressions compute is not kept in the dictionary.
  bool solve_values(Execution& execution, const Invocation& invocation, ldscript::RowSink sink) const;
  /// Whether there is a solution. Answers are remembered while that pays.
  bool exists(Execution& execution, const Invocation& invocation) const;

 private:
  std::shared_ptr<PlanInUse> plan_for(Execution& execution, const Invocation& invocation,
                                      bool gives_values) const;

  std::unique_ptr<const algebra::LogicalPlan> logical_;
  std::vector<std::string> columns_;
  /// The slot of each substituted parameter, unless the query never mentions it.
  std::vector<std::optional<std::uint32_t>> substituted_;
  ldscript::Passing passing_;
  int explained_as_ = 0;
  PlanOptions options_;
};

}  // namespace rasqal_ext::engine
