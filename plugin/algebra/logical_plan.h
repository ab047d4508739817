#pragma once

#include <absl/container/flat_hash_map.h>

#include <array>
#include <deque>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "ldscript/syntax/syntax.h"
#include "plugin/algebra/extensions.h"
#include "plugin/algebra/slot_set.h"
#include "plugin/algebra/window.h"

/// A typed view of an algebra tree, with variables in slots. The variables that a subquery does not
/// project have slots of their own.
namespace rasqal_ext::algebra {

struct Pattern;

struct Operand {
  Value constant;  ///< unbound for a variable
  Slot slot = 0;

  bool is_variable() const { return !constant.is_bound(); }
};

struct Call {
  FunctionPtr function;  ///< null for the value of the only argument
  std::vector<Slot> arguments;
  std::string name;
  /// As in Expression.
  std::vector<Call> equated;
  std::vector<Value> candidates;
  syntax::ExpressionPtr source;
  Comparison comparison = Comparison::None;
  /// The group of an EXISTS, over the same slots. Its outermost filters see the whole row.
  const Pattern* sought = nullptr;
  bool is_negated = false;

  bool is_pure() const { return !function || function->is_pure(); }
  bool is_self_contained() const { return !function || function->is_self_contained(); }
};

struct Match {
  std::array<Operand, 3> terms;
};
struct TableCall {
  const Pattern* input = nullptr;  ///< of a function with inputs
  std::shared_ptr<const TableFunction> function;
  std::vector<Operand> arguments;
};
struct Parameters {
  std::vector<Slot> slots;
};
struct Rows {
  std::vector<Slot> slots;
  std::vector<std::vector<Value>> rows;
};
struct Remote {
  Operand endpoint;
  std::string prologue;
  std::string group_text;
  bool silent = false;
  std::vector<Slot> slots;
  std::vector<std::string> names;
  /// Bound in every solution, unless the service fails silently.
  SlotSet answered;
};
struct Join {
  std::vector<const Pattern*> parts;
};
struct Union {
  std::vector<const Pattern*> branches;
};
struct LeftJoin {
  const Pattern* left;
  const Pattern* right;
  std::vector<Call> conditions;
};
struct Minus {
  const Pattern* left;
  const Pattern* right;
};
struct Filter {
  const Pattern* input;
  std::vector<Call> conditions;
};
struct Extend {
  const Pattern* input;
  Slot target;
  Call value;
};
struct InGraph {
  const Pattern* input;
  Operand name;
};
struct Group {
  struct Aggregate {
    syntax::Aggregate::Function function = syntax::Aggregate::Function::Count;
    bool distinct = false;
    bool counts_rows = false;  ///< COUNT(*), whose `argument` lists the variables in scope
    Call argument;
    std::string separator;
    Slot target = 0;
  };

  const Pattern* input;
  std::vector<Slot> keys;
  std::vector<Aggregate> aggregates;
};
struct Order {
  struct Key {
    Call value;
    bool descending = false;
  };

  const Pattern* input;
  std::vector<Key> keys;
};
struct Project {
  const Pattern* input;
  std::vector<Slot> slots;
};
struct Distinct {
  const Pattern* input;
};
struct Slice {
  const Pattern* input;
  Window window;
};

struct Pattern {
  std::variant<Match, TableCall, Parameters, Rows, Remote, Join, Union, LeftJoin, Minus, Filter, Extend,
               InGraph, Group, Order, Project, Distinct, Slice>
      form;
  SlotSet certain;   ///< bound in every solution
  SlotSet possible;  ///< bound in some
  bool is_pure = true;
  /// Variables that name a graph or an endpoint. One that is `computed` must be so before it is used.
  SlotSet locators;
  SlotSet computed;

  template <class Form>
  const Form* as() const {
    return std::get_if<Form>(&form);
  }
  /// Takes in what a part may bind, and its effects.
  void include(const Pattern& part) {
    possible |= part.possible;
    is_pure &= part.is_pure;
    locators |= part.locators;
    computed |= part.computed;
  }
  /// Of a Join. The parts of another join become its own.
  void join(const Pattern& part) {
    std::vector<const Pattern*>& parts = std::get<Join>(form).parts;
    if (const auto* inner = part.as<Join>()) {
      parts.insert(parts.end(), inner->parts.begin(), inner->parts.end());
    } else {
      parts.push_back(&part);
    }
    certain |= part.certain;
    include(part);
  }
};

/// A pattern of this form that binds what `input` does.
template <class Form>
Pattern over(const Pattern& input, Form form) {
  return {std::move(form), input.certain, input.possible, input.is_pure, input.locators, input.computed};
}

/// What lies under the projections, BINDs and filters.
inline const Pattern& source_of(const Pattern& pattern) {
  for (const Pattern* next = &pattern;;) {
    if (const auto* project = next->as<Project>()) {
      next = project->input;
    } else if (const auto* extend = next->as<Extend>()) {
      next = extend->input;
    } else if (const auto* filter = next->as<Filter>()) {
      next = filter->input;
    } else {
      return *next;
    }
  }
}

inline SlotSet variables_of(std::span<const Call> calls) {
  SlotSet slots;
  for (const Call& call : calls) slots |= SlotSet(call.arguments);
  return slots;
}

struct LogicalPlan {
  std::deque<Pattern> patterns;
  /// Without the outermost slice and DISTINCT, which a caller may replace.
  const Pattern* root = nullptr;
  Window window;
  bool distinct = false;
  std::vector<Slot> columns;
  std::vector<std::string> names;  ///< by slot
  absl::flat_hash_map<std::string, Slot> outermost_variables;
};

}  // namespace rasqal_ext::algebra
