#include "plugin/languages/tequila/solver.h"

#include <algorithm>
#include <limits>
#include <ranges>
#include <utility>

#include "datatypes/operators.h"
#include "ldscript/syntax/scope.h"

namespace rasqal_ext::languages::tequila {
namespace {

using Form = Pattern::Form;

template <class Item>
std::uint32_t count_of(const std::vector<Item>& items) {
  if (items.size() > std::numeric_limits<std::int32_t>::max())
    throw LimitExceeded("the solution is too large");
  return static_cast<std::uint32_t>(items.size());
}

template <class Item>
void cut_to(std::vector<Item>& items, std::size_t count) {
  while (items.size() > count) items.pop_back();
}

}  // namespace

Solver::Solver(const Program& program, engine::Execution& execution)
    : program_(program),
      execution_(execution),
      budget_(execution.budget()),
      terms_(execution.terms()),
      blanks_(execution.context(), terms_),
      tasks_(1),
      yields_(1) {
  for (const Value& constant : program.constants) {
    budget_.tick();
    constants_.push_back(constant.is(Kind::Blank) ? blanks_.written(constant.text())
                                                  : terms_.intern(constant));
  }
  for (const auto& [iri, definition] : program.definitions)
    definitions_[terms_.intern(Kind::Iri, iri)] = &definition;
}

std::shared_ptr<Triplets> Solver::solve(const engine::Bindings& bindings) {
  const Definition& main = program_.main;
  add_variables_until(main.variables.size());
  for (const auto& [name, value] : bindings) variables_[main.variables.at(name)].term = terms_.intern(value);
  const Scope scope{.source = std::make_shared<Triplets>()};
  scope.source->add(execution_.current_graph());
  return get(main.body, scope);
}

std::shared_ptr<Triplets> Solver::get(const Pattern& pattern, const Scope& scope) {
  auto result = std::make_shared<Triplets>();
  search(pattern, scope, [&] {
    collect_new_yields(*result);
    return true;
  });
  return result;
}

Value Solver::any_object(const Pattern& pattern, const Scope& scope) {
  Value object = Value::boolean(false);
  search(pattern, scope, [&] {
    Triplets solution;
    collect_new_yields(solution);
    return solution.match({}, [&](const Triple& triplet, bool is_stored) {
      if (is_stored) guard_.note_read(triplet);
      object = terms_[triplet[2]];
      return false;
    });
  });
  return object;
}

/// Calls `wants_more` at each solution, and leaves everything as it found it.
void Solver::search(const Pattern& pattern, const Scope& scope, absl::FunctionRef<bool()> wants_more) {
  budget_.check_stack();
  open_choice();
  const std::size_t floor = choices_.size();
  next_task_ = last_yield_ = none;
  schedule(pattern, scope);
  for (bool is_going = true; is_going || choices_.size() > floor;) {
    budget_.tick();
    if (!is_going) {
      is_going = backtrack();
    } else if (next_task_ != none) {
      is_going = step();
    } else {
      if (!wants_more()) cut_to(choices_, floor);
      is_going = false;
    }
  }
  return_to(choices_.back());
  choices_.pop_back();
}

bool Solver::step() {
  Task task = tasks_[next_task_];
  next_task_ = task.next;
  // What neither a later task nor a choice can reach is given back at once.
  cut_to(tasks_, std::max(next_task_ + 1, choices_.back().task_count));
  cut_to(variables_, std::max(task.variable_count, choices_.back().variable_count));
  switch (task.action) {
    case Task::Action::Solve: return take_up(std::move(task));
    case Task::Action::DropYields:
      last_yield_ = task.mark;
      free_yields_since(task);
      break;
    case Task::Action::DropChoices: cut_to(choices_, task.mark); break;
    case Task::Action::DropAlternative:
      choices_[task.mark].is_dropped = true;
      if (task.mark + 1 == choices_.size()) choices_.pop_back();
  }
  return true;
}

/// Tasks run in the reverse of the order in which they are scheduled.
bool Solver::take_up(Task task) {
  const Pattern& pattern = *task.pattern;
  Scope& scope = task.scope;
  const bool has_more_parts = task.part + 1 < pattern.parts.size();
  switch (pattern.form) {
    case Form::Triplet: return match(pattern, scope);
    case Form::Construct: return construct(pattern, scope);
    case Form::Filter: return effective_boolean(evaluate(pattern.terms[0], scope)).value_or(false);
    case Form::Use: return use(pattern, scope);
    case Form::Source: yield_source(pattern.terms[0], scope); return true;
    case Form::Get: yield(get(pattern.parts[0], scope)); return true;
    case Form::From: take_up_from(std::move(task)); return true;
    case Form::Match: schedule({.action = Task::Action::DropYields, .mark = last_yield_}); break;
    case Form::Any: schedule({.action = Task::Action::DropChoices, .mark = count_of(choices_)}); break;
    case Form::Sequence:
      if (pattern.parts.empty()) return true;
      if (has_more_parts) schedule({.pattern = &pattern, .scope = scope, .part = task.part + 1});
      break;
    case Form::Union:
    case Form::Else:
      if (!has_more_parts) break;
      schedule({.pattern = &pattern, .scope = scope, .part = task.part + 1});
      open_choice();
      next_task_ = task.next;
      if (pattern.form == Form::Else)
        schedule({.action = Task::Action::DropAlternative, .mark = count_of(choices_) - 1});
  }
  schedule(pattern.parts[task.part], std::move(scope));
  return true;
}

/// Each part but the last starts a solution of its own, which becomes the next part's source.
void Solver::take_up_from(Task task) {
  if (task.part == 0) {
    task.mark = last_yield_;
  } else {
    task.scope.source = yields_as_source();
    free_yields_since(task);
  }
  const Pattern& part = task.pattern->parts[task.part++];
  const bool is_last = task.part == task.pattern->parts.size();
  last_yield_ = is_last ? task.mark : none;
  if (!is_last) schedule(task);
  schedule(part, std::move(task.scope));
}

bool Solver::backtrack() {
  Choice& choice = choices_.back();
  return_to(choice);
  if (!choice.matches) {
    const bool is_open = !choice.is_dropped;
    choices_.pop_back();
    return is_open;
  }
  const bool fits = accept(*choice.triplet, choice.first_variable, choice.matches->take());
  if (choice.matches->at_end()) choices_.pop_back();
  return fits;
}

void Solver::schedule(Task task) {
  task.next = std::exchange(next_task_, count_of(tasks_));
  task.variable_count = count_of(variables_);
  task.yield_count = count_of(yields_);
  tasks_.push_back(std::move(task));
}

Solver::Choice& Solver::open_choice() {
  budget_.require(&Limits::list_items, choices_.size());
  return choices_.emplace_back(Choice{next_task_, last_yield_, count_of(tasks_), count_of(yields_),
                                      count_of(variables_), count_of(trail_)});
}

void Solver::return_to(const Choice& choice) {
  next_task_ = choice.next_task;
  last_yield_ = choice.last_yield;
  cut_to(tasks_, choice.task_count);
  cut_to(yields_, choice.yield_count);
  cut_to(variables_, choice.variable_count);
  for (; trail_.size() > choice.trail_size; trail_.pop_back()) {
    if (trail_.back() < variables_.size()) variables_[trail_.back()].term = no_term;
  }
}

void Solver::yield(decltype(Yield::piece) piece) {
  budget_.require(&Limits::list_items, yields_.size());
  const Index previous = std::exchange(last_yield_, count_of(yields_));
  yields_.push_back({std::move(piece), previous});
}

void Solver::free_yields_since(const Task& task) {
  cut_to(yields_, std::max(task.yield_count, choices_.back().yield_count));
}

/// Skips what an earlier solution had too. Otherwise a walk with a solution at each step would be quadratic.
void Solver::collect_new_yields(Triplets& into) {
  absl::InlinedVector<Index, 16> backwards;
  for (Index at = last_yield_; at != none && !std::exchange(yields_[at].is_collected, true);
       at = yields_[at].previous) {
    backwards.push_back(at);
  }
  for (const Index at : backwards | std::views::reverse) {
    std::visit(syntax::Overloaded{[&](const std::shared_ptr<Triplets>& result) { into.take_from(*result); },
                                  [&](const auto& piece) { into.add(piece); }},
               yields_[at].piece);
  }
}

std::shared_ptr<Triplets> Solver::yields_as_source() {
  const auto* result = std::get_if<std::shared_ptr<Triplets>>(&yields_[last_yield_].piece);
  if (result != nullptr && yields_[last_yield_].previous == none) return *result;
  auto source = std::make_shared<Triplets>();
  for (Index at = last_yield_; at != none; at = yields_[at].previous) {
    std::visit(syntax::Overloaded{[&](const std::shared_ptr<Triplets>& part) { source->add(*part); },
                                  [&](const auto& piece) { source->add(piece); }},
               yields_[at].piece);
  }
  return source;
}

}  // namespace rasqal_ext::languages::tequila
