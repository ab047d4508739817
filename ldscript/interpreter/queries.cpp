#include <algorithm>

#include "ldscript/context.h"
#include "ldscript/interpreter/compiler.h"
#include "ldscript/interpreter/machine.h"
#include "ldscript/interpreter/runnable_query.h"
#include "ldscript/syntax/scope.h"
#include "ldscript/values/graph_value.h"

namespace rasqal_ext::ldscript {
namespace {

class QueryNode : public Node {
 protected:
  QueryNode(Place place, RunnableQuery query, Nodes arguments)
      : Node(place), query_(std::move(query)), arguments_(std::move(arguments)) {}

  template <class Run>
  Value with_arguments(Frame& frame, Run run) const {
    ValueArray values(arguments_.size());
    for (const Node* argument : arguments_) values.push_result([&] { return argument->probe(frame); });
    return run(query_, Context::of(frame.machine), values.values());
  }

 private:
  RunnableQuery query_;
  Nodes arguments_;
};

class EmbeddedQuery final : public QueryNode {
 public:
  EmbeddedQuery(Place place, RunnableQuery query, Nodes arguments, std::size_t rows_wanted)
      : QueryNode(place, std::move(query), std::move(arguments)), rows_wanted_(rows_wanted) {}

  Value evaluate(Frame& frame) const override {
    return with_arguments(frame, [&](const RunnableQuery& query, Context& context, Arguments arguments) {
      return query.run(context, arguments, rows_wanted_);
    });
  }

 private:
  std::size_t rows_wanted_;
};

/// The declaration in `let (select ?x ?y ...)`, as a statement.
class FirstSolution final : public QueryNode {
 public:
  FirstSolution(Place place, RunnableQuery query, Nodes arguments, std::vector<RunnableQuery::Target> targets)
      : QueryNode(place, std::move(query), std::move(arguments)), targets_(std::move(targets)) {}

  Value evaluate(Frame& frame) const override {
    return with_arguments(frame, [&](const RunnableQuery& query, Context& context, Arguments arguments) {
      query.run_into(context, arguments, targets_, frame.slots);
      return Value::boolean(true);
    });
  }

 private:
  std::vector<RunnableQuery::Target> targets_;
};

class Focus final : public Node {
 public:
  Focus(Place place, const Node* graph, const Node* body) : Node(place), graph_(graph), body_(body) {}

  Value evaluate(Frame& frame) const override {
    Value result = graph_->evaluate(frame);
    if (!result.is_bound()) return result;
    if (!result.is(Kind::Graph)) return raise(frame, "the first argument of xt:focus is not a graph");
    frame.machine.data().focus(graph_of(result), [&] { result = body_->evaluate(frame); });
    return result;
  }

 private:
  const Node* graph_;
  const Node* body_;
};

/// Compiles the expressions of an embedded query. They do not keep the module alive, since it owns the query.
class InnerExpressions final : public ExpressionCompiler {
 public:
  explicit InnerExpressions(Module& module) : module_(module) {}

  std::shared_ptr<const RowFunction> compile(const syntax::Expression& expression) override {
    return borrowed(Compiler::compile_row_function(module_, expression));
  }

 private:
  Module& module_;
};

/// The variables through which a query can be given values.
std::vector<std::string> open_variables(const syntax::Query& query) {
  syntax::VariableSet variables;
  if (query.form != syntax::Query::Form::Select) variables.add(query.where);
  for (const syntax::Term& term : query.described) variables.add(term.variable);
  for (const syntax::Binding& column : query.projection) {
    if (!column.expression) variables.add(column.variable);
  }
  return variables.names();
}

std::vector<std::string> open_variables(const syntax::Update& update) {
  syntax::VariableSet variables;
  for (const auto& operation : update.operations) {
    if (const auto* modify = std::get_if<syntax::Modify>(&operation)) variables.add(modify->where);
  }
  return variables.names();
}

}  // namespace

Nodes Compiler::pass(std::vector<std::string>& names, Place place) {
  if (!reads_row_) std::erase_if(names, [&](const std::string& name) { return find_local(name) == nullptr; });
  Nodes values;
  for (const std::string& name : names) values.push_back(compile(syntax::Variable{name}, place));
  return values;
}

const Node* Compiler::compile(const syntax::Exists& exists, Place place) {
  std::vector<std::string> names = reads_row_ ? exists.mentioned : open_variables(exists.query);
  Nodes arguments = pass(names, place);
  InnerExpressions expressions(module_);
  RunnableQuery query(exists.query, std::move(names), reads_row_ ? Passing::Substitution : Passing::AsValues,
                      module_.queries(), expressions);
  code_.pure = code_.pure && query.is_pure();
  return module_.make<EmbeddedQuery>(place, std::move(query), std::move(arguments), all_rows);
}

std::pair<RunnableQuery, Nodes> Compiler::prepare(const syntax::Embedded& embedded, Place place) {
  std::vector<std::string> names =
      std::visit([](const auto& request) { return open_variables(request); }, embedded.request);
  Nodes arguments = pass(names, place);
  InnerExpressions expressions(module_);
  const auto* reading = std::get_if<syntax::Query>(&embedded.request);
  RunnableQuery query = reading != nullptr ? RunnableQuery(*reading, std::move(names), Passing::AsValues,
                                                           module_.queries(), expressions)
                                           : RunnableQuery(std::get<syntax::Update>(embedded.request),
                                                           std::move(names), module_.queries(), expressions);
  // A graph can be changed, so each evaluation has to make its own.
  const bool makes_graph = reading == nullptr || reading->form == syntax::Query::Form::Construct ||
                           reading->form == syntax::Query::Form::Describe;
  code_.pure = code_.pure && query.is_pure() && !makes_graph;
  return {std::move(query), std::move(arguments)};
}

const Node* Compiler::compile(const syntax::Embedded& embedded, Place place, std::size_t rows_wanted) {
  auto [query, arguments] = prepare(embedded, place);
  return module_.make<EmbeddedQuery>(place, std::move(query), std::move(arguments), rows_wanted);
}

const Node* Compiler::declare_first_solution(const syntax::Declaration& declaration) {
  const Place place = declaration.value->place;
  auto [query, arguments] = prepare(*declaration.value->as<syntax::Embedded>(), place);
  const std::vector<std::string>& columns = query.columns();
  std::vector<RunnableQuery::Target> targets;
  for (const syntax::Pattern& part : declaration.pattern.first[0].first) {
    const auto column = static_cast<std::size_t>(std::ranges::find(columns, part.variable) - columns.begin());
    targets.push_back({column, declare(part.variable)});
  }
  return module_.make<FirstSolution>(place, std::move(query), std::move(arguments), std::move(targets));
}

const Node* Compiler::make_focus(Nodes operands, Place place) {
  const Node* body =
      make_statement(syntax::Special::Form::Block, {operands.begin() + 1, operands.end()}, place);
  return module_.make<Focus>(place, operands[0], body);
}

}  // namespace rasqal_ext::ldscript
