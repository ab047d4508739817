#include "plugin/languages/shacl/prebinding.h"

#include <algorithm>
#include <utility>

#include "datatypes/limits/current_query.h"
#include "ldscript/syntax/scope.h"

namespace rasqal_ext::languages::shacl {
namespace {

[[noreturn]] void forbid(const std::string& what) { throw Failure("SHACL does not allow " + what); }

}  // namespace

void Prebinding::forbid_assignment(const std::string& variable) const {
  if (std::ranges::count(variables_, variable) != 0) forbid("AS ?" + variable + ", since it is pre-bound");
}

syntax::Query Prebinding::adapted(syntax::Query query) const {
  if (!query.dataset.empty()) forbid("FROM");
  if (query.values) forbid("VALUES");
  for (const auto* bindings : {&query.projection, &query.group_by}) {
    for (const auto& [variable, expression] : *bindings) {
      if (expression) forbid_assignment(variable);
    }
  }
  adapt(query.where);
  return query;
}

void Prebinding::adapt(syntax::Group& group) const {
  current_budget().check_stack();
  const syntax::Overloaded visitor{
      [](syntax::Minus&) { forbid("MINUS"); },
      [](syntax::Service&) { forbid("SERVICE"); },
      [](syntax::Values&) { forbid("VALUES"); },
      [](syntax::Unnest&) { forbid("VALUES"); },
      [&](syntax::Bind& bind) { forbid_assignment(bind.variable); },
      [&](syntax::Optional& optional) { adapt(optional.group); },
      [&](syntax::InGraph& graph) { adapt(graph.group); },
      [&](syntax::Union& alternatives) {
        for (syntax::Group& branch : alternatives.branches) adapt(branch);
      },
      [&](syntax::SubSelect& inner) { adapt(inner); },
      [](auto&) {},
  };
  for (syntax::Element& element : group.elements)
    std::visit(visitor, static_cast<syntax::Element::variant&>(element));
}

void Prebinding::adapt(syntax::SubSelect& inner) const {
  syntax::Query query = adapted(*inner.query);
  const bool is_grouped = !query.group_by.empty() || !query.aggregates.empty();
  for (const std::string& variable : variables_) {
    if (std::ranges::count(query.projection, variable, &syntax::Binding::variable) != 0) continue;
    if (variable != current_shape_variable && variable != shapes_graph_variable)
      forbid("a subquery that does not return the pre-bound variable ?" + variable);
    query.projection.push_back({variable});
    if (is_grouped) query.group_by.push_back({variable});
  }
  inner.query = std::make_shared<const syntax::Query>(std::move(query));
}

std::shared_ptr<const ldscript::PreparedQuery> Prebinding::prepare(
    const syntax::Query& query, std::vector<std::string> parameters, ldscript::Passing passing,
    ldscript::ExpressionCompiler& expressions) {
  // The queries in a function's body have no pre-bound variables.
  const bool is_exists = passing == ldscript::Passing::Substitution;
  return compiler_.prepare(is_exists ? adapted(query) : query, std::move(parameters), passing, expressions);
}

std::shared_ptr<const ldscript::PreparedQuery> Prebinding::prepare(
    const syntax::Update& /*update*/, std::vector<std::string> /*parameters*/,
    ldscript::ExpressionCompiler& /*expressions*/) {
  forbid("updates");
}

}  // namespace rasqal_ext::languages::shacl
