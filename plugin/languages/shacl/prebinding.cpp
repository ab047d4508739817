#include "plugin/languages/shacl/prebinding.h"

#include <algorithm>
#include <utility>

#include "datatypes/limits/current_query.h"
#include "ldscript/syntax/scope.h"

namespace rasqal_ext::languages::shacl {
namespace {

[[noreturn]] void forbid(const std::string& what) { throw Failure("SHACL does not allow " + what); }

/// A query whose last arguments are always the same.
class PartlyApplied final : public ldscript::PreparedQuery {
 public:
  PartlyApplied(std::shared_ptr<const PreparedQuery> query, std::vector<Value> last)
      : query_(std::move(query)), last_(std::move(last)) {}

  const std::vector<std::string>& columns() const override { return query_->columns(); }
  bool solve(ldscript::Context& context, Arguments arguments, ldscript::RowSink sink) const override {
    return query_->solve(context, completed(arguments), sink);
  }
  std::shared_ptr<Graph> graph(ldscript::Context& context, Arguments arguments) const override {
    return query_->graph(context, completed(arguments));
  }
  bool is_pure() const override { return query_->is_pure(); }

 private:
  std::vector<Value> completed(Arguments first) const {
    std::vector<Value> all(first.begin(), first.end());
    all.insert(all.end(), last_.begin(), last_.end());
    return all;
  }

  std::shared_ptr<const PreparedQuery> query_;
  std::vector<Value> last_;
};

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
  if (passing != ldscript::Passing::Substitution)
    return compiler_.prepare(query, std::move(parameters), passing, expressions);
  // An EXISTS is not given the variables that only its subqueries mention.
  std::vector<Value> missing;
  for (const auto& [name, value] : constants_) {
    if (std::ranges::count(parameters, name) != 0) continue;
    parameters.push_back(name);
    missing.push_back(value);
  }
  auto exists = compiler_.prepare(adapted(query), std::move(parameters), passing, expressions);
  return missing.empty() ? exists : std::make_shared<PartlyApplied>(std::move(exists), std::move(missing));
}

std::shared_ptr<const ldscript::PreparedQuery> Prebinding::prepare(
    const syntax::Update& /*update*/, std::vector<std::string> /*parameters*/,
    ldscript::ExpressionCompiler& /*expressions*/) {
  forbid("updates");
}

}  // namespace rasqal_ext::languages::shacl
