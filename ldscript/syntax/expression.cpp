#include "ldscript/syntax/expression.h"

#include "datatypes/limits/current_query.h"

namespace rasqal_ext::syntax {
namespace {

void collect_variables(const Pattern& pattern, std::vector<std::string>& names) {
  if (pattern.is_variable()) names.push_back(pattern.variable);
  for (const Pattern& part : pattern.first) collect_variables(part, names);
  if (!pattern.rest.empty()) names.push_back(pattern.rest);
  for (const Pattern& part : pattern.last) collect_variables(part, names);
}

}  // namespace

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
