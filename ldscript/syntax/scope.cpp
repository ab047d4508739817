#include "ldscript/syntax/scope.h"

#include <algorithm>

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

VariableSet certain_variables(const Group& group) {
  current_budget().check_stack();
  VariableSet certain;
  const auto add_if = [&](const VariableSet& candidates, const auto& is_certain) {
    for (const std::string& name : candidates.names()) {
      if (is_certain(name)) certain.add(name);
    }
  };
  for (const Element& element : group.elements) {
    if (std::holds_alternative<Triples>(element)) {
      certain.add(element);
    } else if (const auto* graph = std::get_if<InGraph>(&element)) {
      certain.add(graph->name.variable);
      add_if(certain_variables(graph->group), [](const std::string&) { return true; });
    } else if (const auto* alternatives = std::get_if<Union>(&element)) {
      std::vector<VariableSet> branches(alternatives->branches.size());
      std::ranges::transform(alternatives->branches, branches.begin(), certain_variables);
      add_if(branches.front(), [&](const std::string& name) {
        return std::ranges::all_of(branches, [&](const VariableSet& each) { return each.contains(name); });
      });
    } else if (const auto* select = std::get_if<SubSelect>(&element)) {
      // Servers tend to narrow a subquery by what it is joined to, even one that counts its solutions.
      if (select->query->limit || select->query->offset) continue;
      add_if(certain_variables(select->query->where), [&](const std::string& name) {
        return std::ranges::any_of(select->query->projection, [&](const Binding& column) {
          return column.variable == name && !column.expression;
        });
      });
    }
  }
  return certain;
}

VariableSet variables_of_groups(const Query& query) {
  VariableSet variables;
  for (const Binding& key : query.group_by) variables.add(key.variable);
  if (query.values) variables.add(*query.values);
  return variables;
}

}  // namespace rasqal_ext::syntax
