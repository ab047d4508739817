#include "plugin/languages/sttl/functions.h"

#include "datatypes/graph/indexed_graph.h"
#include "datatypes/operators.h"
#include "ldscript/library/table.h"
#include "ldscript/values/graph_value.h"
#include "plugin/languages/sttl/serializers.h"
#include "plugin/languages/sttl/term_writer.h"
#include "plugin/languages/sttl/transformer.h"

namespace rasqal_ext::languages::sttl {
namespace {

using engine::Execution;
using ldscript::any;
using ldscript::Entry;
using ldscript::Machine;
using Choice = Transformer::Choice;

constexpr const char* not_a_transformation = "the transformation is not named by an IRI";

Execution& execution_of(Machine& machine) { return Execution::of(ldscript::Context::of(machine)); }
Transformer& transformer_of(Machine& machine) { return Transformer::of(execution_of(machine)); }

/// Adapts a function that has a meaning only while a transformation runs.
template <Value (*Body)(Transformer&, Arguments)>
Value in_template(Machine& machine, Arguments arguments) {
  Transformer& transformer = transformer_of(machine);
  return transformer.current() != nullptr ? Body(transformer, arguments)
                                          : Value::error("no transformation is running");
}

template <Choice choice>
Value apply(Transformer& transformer, Arguments arguments) {
  return transformer.apply(arguments, choice);
}

Value call(Transformer& transformer, Arguments arguments) {
  if (!arguments[0].is(Kind::Iri)) return Value::error("the template is not named by an IRI");
  return transformer.call(arguments[0].text(), arguments.subspan(1));
}

Value is_defined(Transformer& transformer, Arguments arguments) {
  return Value::boolean(arguments[0].is(Kind::Iri) &&
                        transformer.current()->named(arguments[0].text()) != nullptr);
}

Value is_start(Transformer& transformer, Arguments) { return Value::boolean(transformer.is_in_start()); }

Value focus_node(Transformer& transformer, Arguments) {
  const Value node = transformer.focus_node();
  return node.is_bound() ? node : Value::error("the template has no focus node");
}

/// Evaluates `body` with a dt:graph, or the named graph of that name, as the whole dataset.
Value on_graph(Machine& machine, const Value& graph, absl::FunctionRef<Value()> body) {
  if (!graph.is(Kind::Graph) && !graph.is_resource())
    return Value::error("the argument is not a graph, nor the name of one");
  Execution& execution = execution_of(machine);
  const std::shared_ptr<Graph> chosen =
      graph.is(Kind::Graph) ? ldscript::graph_of(graph)
                            : execution.scope().dataset->named(execution.terms().intern(graph));
  Value result;
  execution.focus(chosen ? chosen : std::make_shared<IndexedGraph>(), [&] { result = body(); });
  return result;
}

/// The arguments are a transformation and what to apply it to. `Write` is for those that are writers of RDF.
template <Choice choice, auto Write = write_part>
Value apply_with(Machine& machine, Arguments arguments) {
  if (!arguments[0].is(Kind::Iri)) return Value::error(not_a_transformation);
  const std::string_view iri = arguments[0].text();
  const Arguments nodes = arguments.subspan(1);
  if (iri.starts_with(ns::st.iri) && !nodes.empty() && nodes[0].is(Kind::Graph)) {
    std::vector<Value> others(arguments.begin(), arguments.end());
    others.erase(others.begin() + 1);
    return on_graph(machine, nodes[0], [&] { return apply_with<choice, Write>(machine, others); });
  }
  if (const Serializer* serializer = find_serializer(iri)) {
    if (nodes.size() > 1) return Value::error("this transformation takes a graph, a node, or both");
    return Write(execution_of(machine), *serializer, nodes.empty() ? Value() : nodes[0]);
  }
  const std::size_t fragment = iri.find('#');
  Transformer& transformer = transformer_of(machine);
  return transformer.within(transformer.load(std::string(iri.substr(0, fragment))), [&] {
    if (fragment == std::string_view::npos || !nodes.empty()) return transformer.apply(nodes, choice);
    return transformer.call(ns::st(iri.substr(fragment + 1)), {});
  });
}

Value apply_with_graph(Machine& machine, Arguments arguments) {
  std::vector<Value> others(arguments.begin(), arguments.end());
  others.erase(others.begin() + 1);
  return on_graph(machine, arguments[1], [&] { return apply_with<Choice::First>(machine, others); });
}

Value apply_to_graph(Machine& machine, Arguments arguments) {
  return on_graph(machine, arguments[0],
                  [&] { return in_template<apply<Choice::First>>(machine, arguments.subspan(1)); });
}

Value call_with(Machine& machine, Arguments arguments) {
  if (!arguments[0].is(Kind::Iri)) return Value::error(not_a_transformation);
  const std::string_view iri = arguments[0].text();
  if (find_serializer(iri) != nullptr)
    throw Failure("the transformation " + short_name(iri) + " has no named templates");
  Transformer& transformer = transformer_of(machine);
  return transformer.within(transformer.load(std::string(iri.substr(0, iri.find('#')))),
                            [&] { return call(transformer, arguments.subspan(1)); });
}

Value turtle(Machine& machine, Arguments arguments) {
  return TermWriter::of(execution_of(machine)).turtle(arguments[0]);
}

/// An integer or a boolean is its own Turtle, so a template of one variable can give one.
Value process(Machine& machine, Arguments arguments) {
  const Value text = turtle(machine, arguments);
  const bool is_bare =
      (arguments[0].is(Kind::Integer) || arguments[0].is(Kind::Boolean)) && !text.text().starts_with('"');
  return is_bare ? arguments[0] : text;
}

Value prolog(Machine& machine, Arguments arguments) {
  const std::string keyword = arguments.empty() ? "prefix" : arguments[0].lexical();
  std::string lines;
  for (const auto& [name, iri] : TermWriter::of(execution_of(machine)).used()) {
    lines.append(keyword).append(" ").append(name).append(": <").append(iri);
    lines += keyword == "@prefix" ? "> .\n" : ">\n";
  }
  return Value::string(lines);
}

template <std::size_t Keys>
ContextTable::Key key_of(Machine& machine, Arguments arguments) {
  Dictionary& terms = machine.data().terms();
  return {terms.intern(arguments[0]), Keys == 2 ? terms.intern(arguments[1]) : no_term};
}

/// With a value after the keys, it tests for that.
template <std::size_t Keys>
Value get(Machine& machine, Arguments arguments) {
  const Value stored = transformer_of(machine).table().get(key_of<Keys>(machine, arguments));
  if (arguments.size() == Keys) return stored.is_bound() ? stored : Value::error("there is no such key");
  const Value same = stored.is_bound() ? equal(stored, arguments[Keys]) : stored;
  return Value::boolean(same.is_bound() && same.truth());
}

/// Without a value after the keys, it removes them.
template <std::size_t Keys>
Value set(Machine& machine, Arguments arguments) {
  const Value value = arguments.size() > Keys ? arguments[Keys] : Value();
  transformer_of(machine).table().set(key_of<Keys>(machine, arguments), value);
  return value.is_bound() ? value : Value::boolean(true);
}

struct VisitedNodes {
  absl::flat_hash_set<TermId> ids;
  std::vector<Value> in_order;
};

/// Under the names st:start and st:trace, Corese takes the other arguments for settings of its tracing.
Value visit(Machine& machine, Arguments arguments) {
  const Value& node = arguments[arguments.size() == 1 ? 0 : 1];
  const std::string_view name = arguments.size() > 1 && arguments[0].is(Kind::Iri) ? arguments[0].text() : "";
  auto& visited = execution_of(machine).attachments().get<VisitedNodes>();
  if (name != ns::st("start") && name != ns::st("trace") &&
      visited.ids.insert(machine.data().terms().intern(node)).second)
    visited.in_order.push_back(node);
  return Value::boolean(true);
}

Value is_visited(Machine& machine, Arguments arguments) {
  const auto& visited = execution_of(machine).attachments().get<VisitedNodes>();
  if (arguments.empty()) return make_list(visited.in_order);
  return Value::boolean(visited.ids.contains(machine.data().terms().intern(arguments[0])));
}

using enum Entry::Purity;
using enum Transformer::Choice;

// clang-format off
constexpr Entry table[] = {
    {"apply-templates", {0, any}, Impure, in_template<apply<First>>, "In a template: the text of the first unnamed template that succeeds for a node. Without one, the transformation's start.", "safe(st:apply-templates(us:a))", "false"},
    {"apply-templates-all", {0, any}, Impure, in_template<apply<All>>, "In a template: the texts of all unnamed templates that succeed, joined by its separator.", "safe(st:apply-templates-all(us:a))", "false"},
    {"apply-templates-graph", {1, 2}, Impure, apply_to_graph, "In a template: st:apply-templates on a dt:graph or a named graph.", "safe(st:apply-templates-graph(us:g))", "false"},
    {"call-template", {1, any}, Impure, in_template<call>, "In a template: the text of a named template for the other arguments.", "safe(st:call-template(us:row, 1))", "false"},
    {"apply-templates-with", {1, any}, Impure, apply_with<First>, "The text that a transformation makes of the current graph, or of a node.", "contains(st:apply-templates-with(st:rdfxml), 'rdf:RDF')", "true"},
    {"atw", {1, any}, Impure, apply_with<First>, "Another name for st:apply-templates-with.", "st:atw(st:turtle)", "\"\""},
    {"apply-templates-with-all", {1, any}, Impure, apply_with<All>, "st:apply-templates-all in another transformation.", "st:apply-templates-with-all(st:turtle, us:a)", "\"\""},
    {"apply-templates-with-graph", {2, any}, Impure, apply_with_graph, "st:apply-templates-with on a dt:graph or a named graph.", "substr(st:apply-templates-with-graph(st:sparql, xt:tograph(query(select * {}))), 1, 7)", "\"<table>\""},
    {"call-template-with", {2, any}, Impure, call_with, "st:call-template in another transformation.", "st:call-template-with(st:sparql, st:heads, us:none)", "\"\""},
    {"ctw", {2, any}, Impure, call_with, "Another name for st:call-template-with.", "st:ctw(st:sparql, st:heads, us:none)", "\"\""},
    {"defined", {1, 1}, Impure, in_template<is_defined>, "In a template: whether there is a template of a name.", "safe(st:defined(st:start))", "false"},
    {"isStart", {0, 0}, Impure, in_template<is_start>, "In a template: whether st:start is running.", "safe(st:isStart())", "false"},
    {"getFocusNode", {0, 0}, Impure, in_template<focus_node>, "In a template: the node that it is applied to.", "safe(st:getFocusNode())", "false"},
    {"turtle", {1, 1}, Impure, turtle, "A term as Turtle, with the prefixes of the query and its transformations.", "st:turtle(foaf:name)", "\"foaf:name\""},
    {"process", {1, 1}, Impure, process, "The text of a bare variable in a template: that of st:turtle, unless a profile defines it anew.", "st:process(rdf:type)", "\"rdf:type\""},
    {"prolog", {0, 1}, Impure, prolog, "A line for each prefix that st:turtle has used so far, with 'prefix' or another keyword.", "xt:sequence(st:turtle(owl:Thing), substr(st:prolog('@prefix'), 1, 12))", "\"@prefix owl:\""},
    {"set", {1, 2}, Impure, set<1>, "Stores a value under a key for the rest of the query, and gives it. Without a value, removes the key.", "st:set(us:unit, 'kg')", "\"kg\""},
    {"export", {2, 2}, Impure, set<1>, "Another name for st:set.", "st:export(us:unit, 'kg')", "\"kg\""},
    {"get", {1, 2}, Impure, get<1>, "The value that st:set stored under a key; or whether it equals a second argument.", "xt:sequence(st:set(us:unit, 'kg'), st:get(us:unit))", "\"kg\""},
    {"cset", {2, 3}, Impure, set<2>, "st:set with two keys.", "st:cset(us:pen, us:stock, 5)", "5"},
    {"cget", {2, 3}, Impure, get<2>, "st:get with two keys.", "xt:sequence(st:cset(us:pen, us:stock, 5), st:cget(us:pen, us:stock))", "5"},
    {"visit", {1, 3}, Impure, visit, "Adds a node, which may follow a name, to the query's set of visited ones, and gives true.", "st:visit(us:a)", "true"},
    {"visited", {0, 1}, Impure, is_visited, "Whether st:visit has added a node. Without one, the list of all that it has.", "xt:sequence(st:visit(us:a), st:visited(us:a))", "true"},
};

constexpr Entry syntaxes[] = {
    {"syntax", {2, 3}, Impure, apply_with<First, write_document>, "A graph, or what it says of one node, as a whole document in a syntax such as st:turtle.", "contains(xt:syntax(st:rdfxml, query(construct { us:a us:p 1 } where {})), 'rdf:RDF')", "true"},
};
// clang-format on

}  // namespace

void add_functions(Registry& registry) {
  ldscript::add_table(registry, ns::st, table);
  ldscript::add_table(registry, ns::xt, syntaxes);
}

}  // namespace rasqal_ext::languages::sttl
