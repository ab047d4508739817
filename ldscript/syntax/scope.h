#pragma once

#include <string>
#include <unordered_set>
#include <vector>

#include "ldscript/syntax/syntax.h"

namespace rasqal_ext::syntax {

/// Variable names in order of first appearance, without the invented ones.
class VariableSet {
 public:
  void add(const std::string& name);
  /// Those that are in scope after the element, or the group.
  void add(const Element& element);
  void add(const Group& group);

  bool contains(const std::string& name) const { return known_.contains(name); }
  const std::vector<std::string>& names() const { return names_; }

 private:
  std::vector<std::string> names_;
  std::unordered_set<std::string> known_;
};

/// The variables in scope after a group (SPARQL 1.1 section 18.2.1), in order of first appearance,
/// without the invented ones.
std::vector<std::string> variables_in_scope(const Group& group);

/// Some of the variables that every solution of the group binds.
VariableSet certain_variables(const Group& group);

/// The variables that have one value for each group of a query.
VariableSet variables_of_groups(const Query& query);

/// Makes one visitor for std::visit out of several lambdas.
template <class... Cases>
struct Overloaded : Cases... {
  using Cases::operator()...;
};
template <class... Cases>
Overloaded(Cases...) -> Overloaded<Cases...>;

}  // namespace rasqal_ext::syntax
