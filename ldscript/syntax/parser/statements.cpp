#include <algorithm>

#include "datatypes/vocabulary.h"
#include "ldscript/syntax/parser/grammar.h"

namespace rasqal_ext::syntax {

/// What follows the keyword `function`. Declared types are documentation, so they are dropped.
FunctionDefinition Grammar::parse_function(bool named) {
  const Rebound no_aggregates(aggregation_, nullptr);
  const Rebound no_capture(mentioned_, nullptr);
  const Rebound own_labels(blank_labels_, {});
  const Rebound own_locals(locals_, {});
  FunctionDefinition definition{.place = peek().place};
  if (named) {
    if (!at_iri()) fail_expecting("the IRI of the function");
    definition.iri = parse_iri();
    if (at_iri()) definition.iri = parse_iri();
  }
  expect("(");
  if (!at(")")) {
    VariableSet names;
    do {
      if (at_iri()) parse_iri();
      const std::size_t offset = peek().begin;
      definition.parameters.push_back(parse_pattern());
      for (const std::string& name : variables_of(definition.parameters.back())) {
        if (names.contains(name)) fail_at(offset, "the parameter ?" + name + " is declared twice");
        names.add(name);
      }
      declare_locals(definition.parameters.back());
    } while (accept(","));
  }
  if (!accept(")")) fail_expecting("',' or ')'");
  definition.body = parse_block();
  return definition;
}

ExpressionPtr Grammar::parse_lambda(const Token& keyword) {
  Lambda lambda{parse_function(false), {}};
  lambda.text = text().substr(keyword.begin, taken_until() - keyword.begin);
  return make_expression(keyword.place, std::move(lambda));
}

ExpressionPtr Grammar::parse_block() {
  const Place place = peek().place;
  Special block{Special::Form::Block, {}};
  expect("{");
  while (!accept("}")) {
    block.operands.push_back(parse_expression());
    if (!accept(";") && !at("}")) fail_expecting("';' or '}'");
  }
  return make_expression(place, std::move(block));
}

/// SPARQL's `if (c, a, b)`, or the statement, which gives true when no branch is taken.
ExpressionPtr Grammar::parse_if(Place place) {
  const std::size_t offset = peek().begin;
  std::vector<ExpressionPtr> operands = parse_arguments();
  if (operands.size() == 1 && at("{")) {
    operands.push_back(parse_block());
    if (!accept("else")) {
      operands.push_back(make_expression(place, Constant{Value::boolean(true)}));
    } else if (at("if")) {
      const NestingLevel level(depth_);
      operands.push_back(parse_if(take().place));
    } else {
      operands.push_back(parse_block());
    }
  }
  if (operands.size() != 3) fail_at(offset, "IF takes 3 arguments, or a condition followed by '{'");
  return make_expression(place, Special{Special::Form::If, std::move(operands)});
}

ExpressionPtr Grammar::parse_let(Place place, bool dynamic) {
  Let let{.dynamic = dynamic};
  std::vector<std::size_t> uses_before_scope;
  const std::size_t outer_locals = locals_.size();
  expect("(");
  do {
    if (at("SELECT")) {
      Declaration solution = parse_select_declaration();
      let.declarations.push_back({Pattern{.first = {std::move(solution.pattern)}}, solution.value});
    } else {
      let.declarations.push_back(parse_declaration("="));
    }
    uses_before_scope.push_back(count_uses());
    declare_locals(let.declarations.back().pattern);
  } while (accept(","));
  if (!accept(")")) fail_expecting("',' or ')'");
  let.body = parse_block();
  locals_.resize(outer_locals);
  for (std::size_t i = let.declarations.size(); i-- > 0;) {
    forget_uses(let.declarations[i].pattern, uses_before_scope[i]);
  }
  return make_expression(place, std::move(let));
}

ExpressionPtr Grammar::parse_for(Place place) {
  expect("(");
  For statement{.loop = at("SELECT") ? parse_select_declaration() : parse_declaration("in")};
  expect(")");
  statement.body = parse_block_with(statement.loop.pattern);
  return make_expression(place, std::move(statement));
}

ExpressionPtr Grammar::parse_try() {
  const Place place = take().place;
  Try statement{.body = parse_block()};
  expect("catch");
  expect("(");
  statement.variable = parse_variable();
  expect(")");
  statement.handler = parse_block_with({.variable = statement.variable});
  return make_expression(place, std::move(statement));
}

ExpressionPtr Grammar::parse_block_with(const Pattern& declared) {
  const std::size_t uses_before_scope = count_uses();
  const std::size_t outer_locals = locals_.size();
  declare_locals(declared);
  ExpressionPtr block = parse_block();
  locals_.resize(outer_locals);
  forget_uses(declared, uses_before_scope);
  return block;
}

/// `query(q)`, or in a script `query(q, graph)`.
ExpressionPtr Grammar::parse_query_call(Place place) {
  expect("(");
  ExpressionPtr query = parse_embedded();
  if (dialect_.script && accept(","))
    query = make_expression(place, Call{ns::xt("focus"), {parse_expression(), query}});
  expect(")");
  return query;
}

ExpressionPtr Grammar::parse_set(Place place) {
  expect("(");
  Set assignment{.variable = parse_variable()};
  expect("=");
  assignment.value = parse_expression();
  expect(")");
  return make_expression(place, std::move(assignment));
}

Declaration Grammar::parse_declaration(std::string_view separator) {
  Declaration declaration{.pattern = parse_pattern()};
  expect(separator);
  declaration.value = at("SELECT") || at("CONSTRUCT") ? parse_embedded() : parse_expression();
  return declaration;
}

/// A SELECT, and the pattern that takes the columns of one solution by name.
Declaration Grammar::parse_select_declaration() {
  Declaration declaration{.value = parse_embedded()};
  for (const Binding& column : std::get<Query>(declaration.value->as<Embedded>()->request).projection) {
    declaration.pattern.first.push_back({.variable = column.variable});
  }
  return declaration;
}

Pattern Grammar::parse_pattern() {
  Pattern pattern;
  if (!accept("(")) {
    pattern.variable = parse_variable();
    return pattern;
  }
  const NestingLevel level(depth_);
  const auto parse_parts = [&](std::vector<Pattern>& parts) {
    while (!at(")") && !at("|") && !at(".")) {
      parts.push_back(parse_pattern());
      accept(",");
    }
  };
  parse_parts(pattern.first);
  if (accept("|")) pattern.rest = parse_variable();
  if (accept(".")) parse_parts(pattern.last);
  expect(")");
  return pattern;
}

ExpressionPtr Grammar::parse_embedded() {
  const NestingLevel level(depth_);
  const Rebound no_aggregates(aggregation_, nullptr);
  const Rebound own_labels(blank_labels_, {});
  const Place place = peek().place;
  if (at_update()) return make_expression(place, Embedded{parse_update()});
  if (!at_query()) fail_expecting("a query or an update");
  return make_expression(place, Embedded{parse_query()});
}

/// Lists can be changed, so `@(1 2)` is a call that makes a new one each time.
ExpressionPtr Grammar::parse_constant_list() {
  const NestingLevel level(depth_);
  const Place place = peek().place;
  Call list{ns::xt("list"), {}};
  expect("(");
  while (!accept(")")) {
    list.arguments.push_back(at("(") ? parse_constant_list()
                                     : make_expression(place, Constant{parse_constant()}));
  }
  return make_expression(place, std::move(list));
}

void Grammar::declare_locals(const Pattern& pattern) {
  std::ranges::move(variables_of(pattern), std::back_inserter(locals_));
}

/// Only a script may rely on it: elsewhere SPARQL's rules of scope hold.
bool Grammar::is_local(const std::string& variable) const {
  return dialect_.script && std::ranges::find(locals_, variable) != locals_.end();
}

std::size_t Grammar::count_uses() const {
  return aggregation_ != nullptr ? aggregation_->unaggregated.size() : 0;
}

/// A statement's own variables are not the query's, so they need not be grouped.
void Grammar::forget_uses(const Pattern& pattern, std::size_t since) {
  if (aggregation_ == nullptr) return;
  std::vector<Use>& uses = aggregation_->unaggregated;
  const std::vector<std::string> declared = variables_of(pattern);
  const auto is_declared = [&](const Use& use) { return std::ranges::count(declared, use.variable) > 0; };
  uses.erase(std::remove_if(uses.begin() + static_cast<std::ptrdiff_t>(since), uses.end(), is_declared),
             uses.end());
}

}  // namespace rasqal_ext::syntax
