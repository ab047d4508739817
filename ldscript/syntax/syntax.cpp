#include "ldscript/syntax/syntax.h"

#include "datatypes/limits/current_query.h"
#include "ldscript/syntax/expression.h"
#include "ldscript/syntax/scope.h"

namespace rasqal_ext::syntax {
namespace {

void collect_variables(const Pattern& pattern, std::vector<std::string>& names) {
  if (pattern.is_variable()) names.push_back(pattern.variable);
  for (const Pattern& part : pattern.first) collect_variables(part, names);
  if (!pattern.rest.empty()) names.push_back(pattern.rest);
  for (const Pattern& part : pattern.last) collect_variables(part, names);
}

}  // namespace

void VariableSet::add(const std::string& name) {
  if (!name.empty() && name[0] != '#' && known_.insert(name).second) names_.push_back(name);
}

void VariableSet::add(const Element& element) {
  const auto add_all = [&](const auto& parts) {
    for (const auto& part : parts) add(part);
  };
  const Overloaded visitor{
      [&](const Triples& triples) {
        for (const TriplePattern& pattern : triples.patterns) {
          add(pattern.subject.variable);
          add(pattern.predicate.variable);
          add(pattern.path_variable);
          add(pattern.object.variable);
        }
      },
      [](const Filter&) {},
      [](const Minus&) {},
      [&](const Bind& bind) { add(bind.variable); },
      [&](const Optional& optional) { add(optional.group); },
      [&](const Union& alternatives) { add_all(alternatives.branches); },
      [&](const InGraph& graph) {
        add(graph.name.variable);
        add(graph.group);
      },
      [&](const Service& service) { add(service.group); },
      [&](const Values& values) { add_all(values.variables); },
      [&](const Unnest& unnest) { add_all(unnest.variables); },
      [&](const SubSelect& select) {
        for (const Binding& column : select.query->projection) add(column.variable);
      },
  };
  std::visit(visitor, static_cast<const Element::variant&>(element));
}

void VariableSet::add(const Group& group) {
  current_budget().check_stack();
  for (const Element& element : group.elements) add(element);
}

std::vector<std::string> variables_in_scope(const Group& group) {
  VariableSet variables;
  variables.add(group);
  return variables.names();
}

std::vector<std::string> variables_of(const Pattern& pattern) {
  std::vector<std::string> names;
  collect_variables(pattern, names);
  return names;
}

const std::string* as_variable(const Expression& expression) {
  const auto* variable = expression.as<Variable>();
  return variable != nullptr ? &variable->name : nullptr;
}

std::vector<ExpressionPtr> conjuncts(const ExpressionPtr& expression) {
  const auto* chain = expression->as<Special>();
  if (chain == nullptr || chain->form != Special::Form::And) return {expression};
  current_budget().check_stack();
  std::vector<ExpressionPtr> all;
  for (const ExpressionPtr& operand : chain->operands) {
    for (ExpressionPtr& conjunct : conjuncts(operand)) all.push_back(std::move(conjunct));
  }
  return all;
}

}  // namespace rasqal_ext::syntax
