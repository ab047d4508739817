#include "ldscript/syntax/scope.h"

#include "datatypes/limits/current_query.h"

namespace rasqal_ext::syntax {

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

VariableSet variables_of_groups(const Query& query) {
  VariableSet variables;
  for (const Binding& key : query.group_by) variables.add(key.variable);
  if (query.values) variables.add(*query.values);
  return variables;
}

}  // namespace rasqal_ext::syntax
