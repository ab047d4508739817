#include "plugin/algebra/builder.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "datatypes/limits/current_query.h"
#include "datatypes/userinfo.h"
#include "datatypes/vocabulary.h"
#include "ldscript/syntax/scope.h"
#include "plugin/redland/terms.h"

namespace rasqal_ext::algebra {
namespace {

using redland::Algebra;
using redland::append;
using redland::made;

redland::Sequence new_expressions() {
  return redland::new_sequence<rasqal_expression, rasqal_free_expression>();
}

int clamped(std::uint64_t count) {
  return static_cast<int>(std::min<std::uint64_t>(count, std::numeric_limits<int>::max()));
}

bool is_unit(const Node& node) { return node->operation == Algebra::Bgp && node->triples == nullptr; }

}  // namespace

Builder::Builder(redland::PrivateWorld& private_world) : private_world_(private_world) {
  tree_.triples = redland::new_sequence<rasqal_triple, rasqal_free_triple>();
}

std::string Builder::new_variable() { return "#step" + std::to_string(++invented_); }

redland::Variable Builder::variable(const std::string& name) {
  redland::Variable& known = known_variables_[name];
  if (!known) {
    // Rasqal searches a whole table for each name that is added to it.
    constexpr std::size_t variables_in_a_table = 16;
    current_budget().tick();
    if ((known_variables_.size() - 1) % variables_in_a_table == 0)
      tree_.variables.emplace_back(made(rasqal_new_variables_table(world())));
    known = redland::new_variable(tree_.variables.back().get(), name);
  }
  return redland::Variable{rasqal_new_variable_from_variable(known.get())};
}

redland::Sequence Builder::variables(const std::vector<std::string>& names) {
  redland::Sequence sequence = redland::new_sequence<rasqal_variable, rasqal_free_variable>();
  for (const std::string& name : names) append(sequence.get(), variable(name));
  return sequence;
}

redland::Literal Builder::literal(const Term& term) {
  return term.is_variable() ? redland::variable_literal(world(), variable(term.variable).get())
                            : redland::to_literal(world(), term.constant);
}

Builder::OwnedExpression Builder::call(const std::string& iri, redland::Sequence arguments, unsigned flags) {
  redland::Uri name = redland::new_uri(private_world_.raptor(), iri);
  return OwnedExpression{
      made(rasqal_new_function_expression(world(), name.release(), arguments.release(), nullptr, flags))};
}

Builder::OwnedExpression Builder::expression(const Expression& expression) {
  if (!expression.function) {
    return OwnedExpression{
        made(rasqal_new_literal_expression(world(), literal({expression.variable}).release()))};
  }
  const std::string iri = ns::ext("expression:" + std::to_string(tree_.functions.size() + 1));
  tree_.functions.emplace(iri, expression);
  redland::Sequence arguments = new_expressions();
  for (const std::string& name : expression.function->variables()) {
    append(arguments.get(), this->expression({nullptr, name}));
  }
  return call(iri, std::move(arguments), 0);
}

Node Builder::unit() { return Node{made(redland::rasqal_new_empty_algebra_node(query()))}; }

Node Builder::triples(std::span<const TriplePattern> patterns) {
  if (patterns.empty()) return unit();
  raptor_sequence* all = tree_.triples.get();
  const int first = raptor_sequence_size(all);
  for (const auto& [subject, predicate, object] : patterns) {
    append(all, redland::new_pattern(literal(subject), literal(predicate), literal(object)));
  }
  return Node{
      made(redland::rasqal_new_triples_algebra_node(query(), all, first, raptor_sequence_size(all) - 1))};
}

Node Builder::call_table(const std::string& name, Tree::TableCall call, const std::vector<Term>& arguments) {
  const Term predicate{{}, Value::iri(ns::ext(name + ":" + std::to_string(tree_.tables.size() + 1)))};
  const auto argument = [&](std::size_t index) {
    return index < arguments.size() ? arguments[index] : Term{{}, Value::iri(ns::rdf("nil"))};
  };
  std::vector<TriplePattern> patterns;
  for (std::size_t index = 0; index == 0 || index < arguments.size(); index += 2) {
    patterns.push_back({argument(index), predicate, argument(index + 1)});
  }
  Node node = triples(patterns);
  tree_.tables[node.get()] = std::move(call);
  return node;
}

Node Builder::table(std::shared_ptr<const TableFunction> function, const std::vector<Term>& arguments) {
  const std::string name = function->traits().name;
  return call_table(name, {std::move(function), arguments.size()}, arguments);
}

Node Builder::parameters(const std::vector<std::string>& names) {
  if (names.empty()) return unit();
  std::vector<Term> arguments;
  arguments.reserve(names.size());
  for (const std::string& name : names) arguments.push_back({name});
  return call_table("parameters", {nullptr, names.size()}, arguments);
}

Node Builder::values(const syntax::Values& values) {
  redland::Sequence rows = redland::new_sequence<rasqal_row, rasqal_free_row>();
  for (const std::vector<Value>& cells : values.rows) {
    redland::OwnedRow row{made(rasqal_new_row_for_size(world(), static_cast<int>(cells.size())))};
    for (std::size_t column = 0; column < cells.size(); ++column) {
      redland::fields(row.get()).values[column] = redland::to_literal(world(), cells[column]).release();
    }
    append(rows.get(), std::move(row));
  }
  redland::Sequence columns = variables(values.variables);
  redland::Bindings* bindings =
      made(redland::rasqal_new_bindings(query(), columns.release(), rows.release()));
  return Node{made(redland::rasqal_new_values_algebra_node(query(), bindings))};
}

Node Builder::service(const syntax::Service& service) {
  const Term& endpoint = service.endpoint;
  redland::Uri uri = redland::new_uri(private_world_.raptor(),
                                      endpoint.is_variable() ? ns::ext("variable:" + endpoint.variable)
                                                             : without_userinfo(endpoint.constant.text()));
  redland::Text text = redland::new_text(service.prologue + "SELECT * WHERE " + service.group_text);
  Node node{made(redland::rasqal_new_service_algebra_node(query(), uri.release(), text.release(), nullptr,
                                                          service.silent ? 1 : 0))};
  tree_.services.emplace(node.get(), Tree::ServiceDetails{endpoint, service.prologue, service.group_text,
                                                          syntax::variables_in_scope(service.group),
                                                          syntax::certain_variables(service.group)});
  return node;
}

Node Builder::binary(Algebra operation, Node left, Node right) {
  return Node{
      made(redland::rasqal_new_2op_algebra_node(query(), operation, left.release(), right.release()))};
}

Node Builder::join(Node left, Node right) {
  if (is_unit(right)) return left;
  // BIND and the functions with inputs are known by standing on the right of a join.
  const auto table = tree_.tables.find(right.get());
  const bool is_lateral =
      right->operation == Algebra::Assign ||
      (table != tree_.tables.end() && table->second.function && table->second.function->traits().inputs != 0);
  if (is_unit(left) && !is_lateral) return right;
  return binary(Algebra::Join, std::move(left), std::move(right));
}

Node Builder::left_join(Node left, Node right, const std::vector<Expression>& conditions) {
  OwnedExpression all;
  for (const Expression& condition : conditions) {
    OwnedExpression next = expression(condition);
    all = all ? OwnedExpression{made(
                    rasqal_new_2op_expression(world(), RASQAL_EXPR_AND, all.release(), next.release()))}
              : std::move(next);
  }
  if (!all)
    all.reset(made(rasqal_new_literal_expression(world(), made(rasqal_new_boolean_literal(world(), 1)))));
  return Node{made(
      redland::rasqal_new_leftjoin_algebra_node(query(), left.release(), right.release(), all.release()))};
}

Node Builder::minus(Node left, Node right) {
  return binary(Algebra::Diff, std::move(left), std::move(right));
}

Node Builder::union_of(Node left, Node right) {
  return binary(Algebra::Union, std::move(left), std::move(right));
}

Node Builder::filter(Node input, const Expression& condition) {
  OwnedExpression test = expression(condition);
  return Node{made(redland::rasqal_new_filter_algebra_node(query(), test.release(), input.release()))};
}

Node Builder::bind(Node input, const std::string& variable, const Expression& expression) {
  OwnedExpression value = this->expression(expression);
  redland::Variable target = this->variable(variable);
  return join(
      std::move(input),
      Node{made(redland::rasqal_new_assignment_algebra_node(query(), target.release(), value.release()))});
}

Node Builder::in_graph(const Term& name, Node input) {
  redland::Literal origin = literal(name);
  return Node{made(redland::rasqal_new_graph_algebra_node(query(), input.release(), origin.release()))};
}

Builder::OwnedExpression Builder::aggregate(const Aggregate& aggregate) {
  using Function = syntax::Aggregate::Function;
  const unsigned flags =
      RASQAL_EXPR_FLAG_AGGREGATE | (aggregate.distinct ? unsigned{RASQAL_EXPR_FLAG_DISTINCT} : 0U);
  OwnedExpression argument =
      aggregate.argument ? expression(*aggregate.argument)
                         : OwnedExpression{made(rasqal_new_0op_expression(world(), RASQAL_EXPR_VARSTAR))};
  for (const auto& [function, operation] : aggregate_operations) {
    if (function != aggregate.function) continue;
    return OwnedExpression{made(
        rasqal_new_aggregate_function_expression(world(), operation, argument.release(), nullptr, flags))};
  }
  redland::Sequence arguments = new_expressions();
  append(arguments.get(), std::move(argument));
  if (aggregate.function == Function::List) return call(ns::ext("aggregate"), std::move(arguments), flags);
  redland::Literal separator = literal({{}, Value::string(aggregate.separator)});
  return OwnedExpression{
      made(rasqal_new_group_concat_expression(world(), flags, arguments.release(), separator.release()))};
}

Node Builder::group(Node input, const std::vector<std::string>& keys,
                    const std::vector<Aggregate>& aggregates) {
  if (!keys.empty()) {
    redland::Sequence expressions = new_expressions();
    for (const std::string& key : keys) append(expressions.get(), expression({nullptr, key}));
    input =
        Node{made(redland::rasqal_new_groupby_algebra_node(query(), input.release(), expressions.release()))};
  }
  redland::Sequence expressions = new_expressions();
  redland::Sequence targets = variables({});
  for (const Aggregate& each : aggregates) {
    append(expressions.get(), aggregate(each));
    append(targets.get(), variable(each.variable));
  }
  return Node{made(redland::rasqal_new_aggregation_algebra_node(query(), input.release(),
                                                                expressions.release(), targets.release()))};
}

Node Builder::order(Node input, const std::vector<OrderKey>& keys) {
  if (keys.empty()) return input;
  redland::Sequence conditions = new_expressions();
  for (const OrderKey& key : keys) {
    const rasqal_op direction = key.descending ? RASQAL_EXPR_ORDER_COND_DESC : RASQAL_EXPR_ORDER_COND_ASC;
    append(conditions.get(), OwnedExpression{made(rasqal_new_1op_expression(
                                 world(), direction, expression(key.expression).release()))});
  }
  return Node{
      made(redland::rasqal_new_orderby_algebra_node(query(), input.release(), conditions.release(), 0))};
}

Node Builder::project(Node input, const std::vector<std::string>& variables) {
  redland::Sequence columns = this->variables(variables);
  return Node{made(redland::rasqal_new_project_algebra_node(query(), input.release(), columns.release()))};
}

Node Builder::distinct(Node input) {
  return Node{made(redland::rasqal_new_distinct_algebra_node(query(), input.release()))};
}

Node Builder::slice(Node input, const Window& window) {
  if (window.is_everything()) return input;
  const int limit = window.limit ? clamped(*window.limit) : -1;
  return Node{
      made(redland::rasqal_new_slice_algebra_node(query(), input.release(), limit, clamped(window.offset)))};
}

Tree Builder::finish(Node root) && {
  known_variables_.clear();
  tree_.root = std::move(root);
  return std::move(tree_);
}

}  // namespace rasqal_ext::algebra
