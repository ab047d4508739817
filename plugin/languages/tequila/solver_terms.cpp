#include <utility>

#include "plugin/languages/tequila/evaluator.h"
#include "plugin/languages/tequila/solver.h"

namespace rasqal_ext::languages::tequila {
namespace {

bool is_variable(const Expression& term) { return term.form == Expression::Form::Variable; }

}  // namespace

bool Solver::match(const Pattern& triplet, const Scope& scope) {
  const std::optional<Triple> known = known_terms(triplet, scope);
  if (!known) return false;
  Matches matches(scope.source, *known, guard_);
  if (matches.at_end()) return false;
  const Triple first = matches.take();
  if (!matches.at_end()) {
    Choice& choice = open_choice();
    choice.triplet = &triplet;
    choice.first_variable = scope.first_variable;
    choice.matches = std::make_unique<Matches>(std::move(matches));
  }
  return accept(triplet, scope.first_variable, first);
}

/// False when one variable stands in two places that differ.
bool Solver::accept(const Pattern& triplet, Index first_variable, const Triple& found) {
  for (std::size_t position = 0; position < found.size(); ++position) {
    const Expression& term = triplet.terms[position];
    if (!is_variable(term)) continue;
    const TermId bound = bind_if_free(home_of(term, first_variable), found[position]);
    if (bound != found[position] && !terms_[bound].is_container()) return false;
  }
  yield(found);
  return true;
}

bool Solver::construct(const Pattern& triplet, const Scope& scope) {
  std::optional<Triple> made = known_terms(triplet, scope);
  if (!made) return false;
  for (std::size_t position = 0; position < made->size(); ++position) {
    if ((*made)[position] != no_term) continue;
    (*made)[position] = bind_if_free(home_of(triplet.terms[position], scope.first_variable),
                                     terms_.intern(execution_.context().new_blank()));
  }
  yield(*made);
  return true;
}

void Solver::yield_source(const Expression& name, const Scope& scope) {
  const TermId term = term_of(name, scope);
  if (!terms_[term].is(Kind::Iri)) return;
  if (std::shared_ptr<Graph> graph = execution_.scope().dataset->named(term)) yield(std::move(graph));
}

bool Solver::use(const Pattern& call, const Scope& scope) {
  const auto found = definitions_.find(term_of(call.terms[0], scope));
  if (found == definitions_.end() || found->second->parameter_count + 1 != call.terms.size()) return false;
  const Definition& definition = *found->second;
  guard_.admit(budget_, definition, std::uint64_t{scope.depth} + 1);

  const auto first = static_cast<Index>(variables_.size());
  add_variables_until(first + definition.variables.size());
  for (std::size_t parameter = 0; parameter < definition.parameter_count; ++parameter) {
    const Expression& argument = call.terms[parameter + 1];
    if (is_variable(argument)) {
      variables_[first + parameter].home = home_of(argument, scope.first_variable);
    } else {
      const TermId term = term_of(argument, scope);
      if (term == no_term) return false;
      variables_[first + parameter].term = term;
    }
  }
  schedule(definition.body, {first, scope.depth + 1, scope.source});
  return true;
}

/// With `no_term` for the unbound variables. Empty when an expression gives the error value.
std::optional<Triple> Solver::known_terms(const Pattern& triplet, const Scope& scope) {
  Triple known{};
  for (std::size_t position = 0; position < known.size(); ++position) {
    TermId& term = known[position] = term_of(triplet.terms[position], scope);
    if (term == no_term && !is_variable(triplet.terms[position])) return std::nullopt;
    // A function may give a list, which is no RDF term. A triplet holds its text.
    if (const Value& value = terms_[term]; value.is_container()) {
      term = terms_.intern(Value::literal(value.lexical(), value.datatype_iri()));
    }
  }
  return known;
}

TermId Solver::term_of(const Expression& expression, const Scope& scope) {
  if (is_variable(expression)) return variables_[home_of(expression, scope.first_variable)].term;
  if (expression.form == Expression::Form::Constant) return constants_[expression.index];
  return terms_.intern(evaluate(expression, scope));
}

Value Solver::evaluate(const Expression& expression, const Scope& scope) {
  const auto leaves = [&](const Expression& leaf) {
    return leaf.query ? any_object(*leaf.query, scope) : terms_[term_of(leaf, scope)];
  };
  return Evaluator(execution_.context(), blanks_, leaves).evaluate(expression);
}

/// Returns the term that the variable has now.
TermId Solver::bind_if_free(Index home, TermId term) {
  TermId& bound = variables_[home].term;
  if (bound != no_term) return bound;
  // A variable that is younger than the last choice does not outlive it.
  if (home < choices_.back().variable_count) trail_.push_back(home);
  return bound = term;
}

void Solver::add_variables_until(std::size_t count) {
  budget_.require(&Limits::list_items, count);
  budget_.tick(static_cast<std::int64_t>(count - variables_.size()));
  while (variables_.size() < count) variables_.push_back({static_cast<Index>(variables_.size())});
}

}  // namespace rasqal_ext::languages::tequila
