#include "plugin/languages/sparql/origins.h"

#include <absl/container/flat_hash_map.h>

#include <span>

#include "datatypes/limits/current_query.h"
#include "ldscript/syntax/expression.h"
#include "ldscript/syntax/scope.h"

namespace rasqal_ext::languages::sparql {
namespace {

/// A chain of `COALESCE(?a, ?a)` would double them at each step.
constexpr std::size_t most_origins = 32;

class Tracer {
 public:
  void trace(const syntax::Query& query) {
    using Function = syntax::Aggregate::Function;
    trace(query.where);
    assign(query.group_by);
    for (const syntax::Aggregate& each : query.aggregates) {
      if (each.function == Function::Sample || each.function == Function::Min ||
          each.function == Function::Max)
        add(each.variable, of(*each.argument));
    }
    assign(query.projection);
  }

  Origins of(const std::string& variable) { return by_variable_[variable]; }

 private:
  static void append(Origins& known, const Origins& more) {
    for (const Origin& origin : more) {
      if (known.size() < most_origins) known.push_back(origin);
    }
  }

  void add(const std::string& variable, const Origins& origins) {
    if (!variable.empty()) append(by_variable_[variable], origins);
  }

  void assign(const std::vector<syntax::Binding>& bindings) {
    for (const auto& [variable, expression] : bindings) {
      if (expression) by_variable_.insert_or_assign(variable, of(*expression));
    }
  }

  Origins of(const syntax::Expression& expression) {
    using Form = syntax::Special::Form;
    current_budget().check_stack();
    if (const std::string* variable = syntax::as_variable(expression)) return of(*variable);
    Origins origins;
    const auto* choice = expression.as<syntax::Special>();
    if (choice == nullptr || (choice->form != Form::If && choice->form != Form::Coalesce)) return origins;
    for (const syntax::ExpressionPtr& operand :
         std::span(choice->operands).subspan(choice->form == Form::If ? 1 : 0))
      append(origins, of(*operand));
    return origins;
  }

  void trace(const syntax::TriplePattern& pattern) {
    add(pattern.object.variable, {pattern.path ? Origin{} : Origin{pattern.subject, pattern.predicate}});
    // A path may run backwards.
    if (pattern.path) add(pattern.subject.variable, {Origin{}});
  }

  void trace(const syntax::Group& group) {
    current_budget().check_stack();
    const auto trace_all = [&](const auto& parts) {
      for (const auto& part : parts) trace(part);
    };
    const syntax::Overloaded visitor{
        [&](const syntax::Triples& triples) { trace_all(triples.patterns); },
        [&](const syntax::Union& alternatives) { trace_all(alternatives.branches); },
        [&](const syntax::Optional& optional) { trace(optional.group); },
        [&](const syntax::InGraph& graph) { trace(graph.group); },
        [&](const syntax::SubSelect& select) { trace(*select.query); },
        [&](const syntax::Bind& bind) { add(bind.variable, of(*bind.expression)); },
        [](const auto&) {},
    };
    for (const syntax::Element& element : group.elements)
      std::visit(visitor, static_cast<const syntax::Element::variant&>(element));
  }

  absl::flat_hash_map<std::string, Origins> by_variable_;
};

}  // namespace

std::vector<Origins> origins_of(const syntax::Query& query, const std::vector<std::string>& columns) {
  Tracer tracer;
  tracer.trace(query);
  std::vector<Origins> origins;
  origins.reserve(columns.size());
  for (const std::string& column : columns) origins.push_back(tracer.of(column));
  return origins;
}

}  // namespace rasqal_ext::languages::sparql
