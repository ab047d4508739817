#include "plugin/languages/sttl/template.h"

#include <algorithm>
#include <utility>

#include "ldscript/context.h"
#include "ldscript/syntax/expression.h"
#include "ldscript/syntax/scope.h"

namespace rasqal_ext::languages::sttl {
namespace {

using Function = syntax::Aggregate::Function;

syntax::ExpressionPtr variable(const std::string& name) {
  return std::make_shared<const syntax::Expression>(syntax::Expression{syntax::Variable{name}});
}

/// The column of a variable, which is added if need be. In a group, a variable that is no key has a sample
/// of its values.
std::size_t project(syntax::Query& query, const std::string& name) {
  const bool is_sampled =
      query.is_grouped() && !name.starts_with('#') && !syntax::variables_of_groups(query).contains(name);
  const std::string column = is_sampled ? "#sample-" + name : name;
  const auto found = std::ranges::find(query.projection, column, &syntax::Binding::variable);
  if (found != query.projection.end()) return static_cast<std::size_t>(found - query.projection.begin());
  if (is_sampled)
    query.aggregates.push_back(
        {.function = Function::Sample, .argument = variable(name), .variable = column});
  query.projection.push_back({column, nullptr});
  return query.projection.size() - 1;
}

}  // namespace

Template::Template(const syntax::Template& source, std::shared_ptr<ldscript::Script> functions,
                   ldscript::QueryCompiler& queries)
    : name_(source.name),
      priority_(source.priority),
      parameters_(source.parameters),
      script_(std::move(functions)),
      text_(script_->compile(*source.text)) {
  syntax::Query query = source.query;
  dataset_ = std::exchange(query.dataset, {});
  for (const std::string& name : text_->variables()) project(query, name);
  if (source.separator) {
    separator_ = script_->compile(*source.separator);
    for (const std::string& name : separator_->variables())
      separator_columns_.push_back(project(query, name));
  }
  if (!query.is_grouped()) {
    focus_column_ = project(query, parameters_.front());
  } else if (query.group_by.empty()) {
    // SPARQL makes one group of no solutions, but a template without solutions fails.
    query.aggregates.push_back({.function = Function::Count, .variable = "#solutions"});
    query.having.push_back(variable("#solutions"));
  }
  query_ = queries.prepare(query, parameters_, ldscript::Passing::PreBound, *script_);
}

std::vector<std::vector<Value>> Template::solutions(ldscript::Context& context, Arguments arguments) const {
  std::vector<std::vector<Value>> rows;
  query_->solve(context, arguments, [&](Arguments row) {
    rows.emplace_back(row.begin(), row.end());
    return true;
  });
  return rows;
}

Value Template::text(ldscript::Context& context, Arguments solution) const {
  context.begin_solution();
  return text_->evaluate(context, solution.first(text_->variables().size()));
}

Value Template::separator(ldscript::Context& context, Arguments arguments,
                          const std::vector<Value>* solution) const {
  if (!separator_) return Value::string("\n");
  std::vector<Value> values(separator_columns_.size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    const auto parameter = std::ranges::find(parameters_, separator_->variables()[i]);
    if (solution != nullptr) {
      values[i] = (*solution)[separator_columns_[i]];
    } else if (parameter != parameters_.end()) {
      values[i] = arguments[static_cast<std::size_t>(parameter - parameters_.begin())];
    }
  }
  return separator_->evaluate(context, values);
}

}  // namespace rasqal_ext::languages::sttl
