#pragma once

#include <absl/container/flat_hash_map.h>

#include <cstdint>
#include <memory>
#include <optional>
#include <variant>
#include <vector>

#include "plugin/engine/execution.h"
#include "plugin/engine/program.h"
#include "plugin/languages/tequila/blank_names.h"
#include "plugin/languages/tequila/matches.h"

namespace rasqal_ext::languages::tequila {

/// One run of one program, by backtracking. What is left to do, the alternatives and the variables
/// lie in arrays that are cut back when a solution is refused. Only `get` uses the call stack.
class Solver {
 public:
  Solver(const Program& program, engine::Execution& execution);

  std::shared_ptr<Triplets> solve(const engine::Bindings& bindings);

 private:
  using Index = std::uint32_t;
  /// Ends a list of tasks or of yields. The first element of their arrays is a placeholder.
  static constexpr Index none = 0;

  struct Variable {
    Index home = 0;  ///< itself, or the caller's variable that it is unified with
    TermId term = no_term;
  };

  struct Scope {
    Index first_variable = 0;
    Index depth = 0;
    std::shared_ptr<Triplets> source;
  };

  struct Task {
    enum class Action : std::uint8_t {
      Solve,           ///< the pattern, from its part number `part` on
      DropYields,      ///< those since the yield `mark`
      DropChoices,     ///< from the choice `mark` on
      DropAlternative  ///< the choice `mark` alone
    };

    Action action = Action::Solve;
    const Pattern* pattern = nullptr;
    Scope scope;
    Index part = 0;
    Index mark = 0;
    Index next = none;
    Index variable_count = 0;
    Index yield_count = 0;
  };

  /// A piece of a solution. Solutions share the pieces that they start with.
  struct Yield {
    std::variant<Triple, std::shared_ptr<Graph>, std::shared_ptr<Triplets>> piece;
    Index previous = none;
    bool is_collected = false;
  };

  /// A state to come back to.
  struct Choice {
    Index next_task;
    Index last_yield;
    Index task_count;
    Index yield_count;
    Index variable_count;
    Index trail_size;
    bool is_dropped = false;
    /// When the choice is among the matches of a triplet pattern.
    const Pattern* triplet = nullptr;
    Index first_variable = 0;
    std::unique_ptr<Matches> matches;
  };

  // solver.cpp: control. A step returns false when it has no solution.
  void search(const Pattern& pattern, const Scope& scope, absl::FunctionRef<bool()> wants_more);
  bool step();
  bool take_up(Task task);
  void take_up_from(Task task);
  bool backtrack();
  void schedule(Task task);
  void schedule(const Pattern& pattern, Scope scope) {
    schedule({Task::Action::Solve, &pattern, std::move(scope)});
  }
  Choice& open_choice();
  void return_to(const Choice& choice);
  void yield(decltype(Yield::piece) piece);
  void free_yields_since(const Task& task);
  void collect_new_yields(Triplets& into);
  std::shared_ptr<Triplets> yields_as_source();
  std::shared_ptr<Triplets> get(const Pattern& pattern, const Scope& scope);
  Value any_object(const Pattern& pattern, const Scope& scope);

  // solver_terms.cpp: the patterns that are made of terms.
  bool match(const Pattern& triplet, const Scope& scope);
  bool accept(const Pattern& triplet, Index first_variable, const Triple& found);
  bool construct(const Pattern& triplet, const Scope& scope);
  void yield_source(const Expression& name, const Scope& scope);
  bool use(const Pattern& call, const Scope& scope);
  std::optional<Triple> known_terms(const Pattern& triplet, const Scope& scope);
  TermId term_of(const Expression& expression, const Scope& scope);
  Value evaluate(const Expression& expression, const Scope& scope);
  Index home_of(const Expression& variable, Index first_variable) const {
    return variables_[first_variable + variable.index].home;
  }
  TermId bind_if_free(Index home, TermId term);
  void add_variables_until(std::size_t count);

  const Program& program_;
  engine::Execution& execution_;
  Budget& budget_;
  Dictionary& terms_;
  BlankNames blanks_;
  RecursionGuard guard_;
  std::vector<TermId> constants_;
  absl::flat_hash_map<TermId, const Definition*> definitions_;

  std::vector<Variable> variables_;
  /// The variables to unbind on the way back.
  std::vector<Index> trail_;
  std::vector<Task> tasks_;
  std::vector<Yield> yields_;
  std::vector<Choice> choices_;
  Index next_task_ = none;
  Index last_yield_ = none;
};

}  // namespace rasqal_ext::languages::tequila
