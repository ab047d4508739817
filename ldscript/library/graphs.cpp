#include "datatypes/operators.h"
#include "ldscript/library/table.h"
#include "ldscript/values/graph_value.h"

namespace rasqal_ext::ldscript {
namespace {

constexpr const char* not_a_graph = "the argument is not a graph";
constexpr const char* not_a_triple = "the argument is not a triple";
constexpr const char* not_rdf = "a triple needs an IRI or a blank node, an IRI, and any term";

/// Takes the graph off the front of the arguments, if there are more than `terms` of them.
Value take_graph(Machine& machine, Arguments& arguments, std::size_t terms) {
  if (arguments.size() <= terms) return machine.current_graph();
  const Value& graph = arguments[0];
  arguments = arguments.subspan(1);
  return graph.is(Kind::Graph) ? graph : Value::error(not_a_graph);
}

/// The ids of some terms, from position `first` on. Lazy stores number a term only when asked to.
Triple ids_of(Machine& machine, Arguments terms, std::size_t first = 0) {
  Triple ids{};
  for (std::size_t i = 0; i < terms.size(); ++i) ids[first + i] = machine.data().terms().intern(terms[i]);
  return ids;
}

/// From `()`, `(p)`, `(s, p)` or `(s, p, o)`. A blank node that the graph lacks stands for any term.
Triple pattern_of(Machine& machine, Graph& graph, Arguments terms) {
  Triple pattern = ids_of(machine, terms, terms.size() == 1 ? 1 : 0);
  for (TermId& id : pattern) {
    if (machine.data().terms()[id].is(Kind::Blank) && !graph.has_match({id, no_term, no_term}) &&
        !graph.has_match({no_term, no_term, id})) {
      id = no_term;
    }
  }
  return pattern;
}

Value graph(Machine& machine, Arguments arguments) {
  if (arguments.empty()) return machine.current_graph();
  if (arguments[0].is(Kind::Graph)) return arguments[0];
  if (!arguments[0].is(Kind::Triple)) return Value::error(not_a_triple);
  DataAccess& data = machine.data();
  const Value source = graph_of_triple(arguments[0]);
  const std::shared_ptr<Graph> holder = source.is_bound() ? graph_of(source) : data.current_graph();
  const Triple ids = ids_of(machine, items_of(arguments[0]));
  if (!source.is_bound() && !holder->has_match(ids))
    return Value::error("the triple is not in the current graph");
  const TermId name = data.name_of(*holder, ids);
  return name != no_term ? data.terms()[name] : Value::iri(ns::kg("default"));
}

Value name(Machine& machine, Arguments) {
  const TermId found = machine.data().name_of(*machine.data().current_graph(), {});
  return found != no_term ? machine.data().terms()[found] : Value::error("the current graph has no name");
}

Value focus(Machine&, Arguments) {
  return Value::error("xt:focus cannot be called through a function value");
}

Value triple(Machine&, Arguments terms) {
  if (!terms[0].is_resource() || !terms[1].is(Kind::Iri)) return Value::error(not_rdf);
  return make_triple(terms[0], terms[1], terms[2]);
}

template <std::size_t Position>
Value term_of(Machine&, Arguments arguments) {
  return arguments[0].is(Kind::Triple) ? items_of(arguments[0])[Position] : Value::error(not_a_triple);
}

Value edges(Machine& machine, Arguments arguments) {
  const Value current = machine.current_graph();
  return make_list(current.object<GraphValue>().match(pattern_of(machine, *graph_of(current), arguments)));
}

template <std::size_t Position>
Value terms_of_edges(Machine& machine, Arguments arguments) {
  Value list = edges(machine, arguments);
  for (Value& item : items_of(list)) item = items_of(item)[Position];
  return list;
}

Value exists(Machine& machine, Arguments arguments) {
  const std::shared_ptr<Graph> current = machine.data().current_graph();
  return Value::boolean(current->has_match(pattern_of(machine, *current, arguments)));
}

Value value(Machine& machine, Arguments arguments) {
  Value source = take_graph(machine, arguments, 2);
  if (!source.is_bound()) return source;
  Value object = Value::error("no triple has that subject and predicate");
  graph_of(source)->for_each(ids_of(machine, arguments), [&](const Triple& found) {
    object = machine.data().terms()[found[2]];
    return false;
  });
  return object;
}

Value min_degree(Machine& machine, Arguments arguments) {
  const std::optional<std::int64_t> wanted = to_int64(arguments.back());
  if (!wanted) return Value::error("the degree is not an integer");
  const auto [node, predicate, unused] = ids_of(machine, arguments.first(arguments.size() - 1));
  const std::shared_ptr<Graph> current = machine.data().current_graph();
  std::int64_t degree = 0;
  for (const Triple& pattern : {Triple{node, predicate, no_term}, Triple{no_term, predicate, node}}) {
    current->for_each(pattern, [&](const Triple&) { return ++degree < *wanted; });
  }
  return Value::boolean(degree >= *wanted);
}

/// Graphs that a query has made are its own, but the store is closed to a read-only language.
Graph& open_for_change(Machine& machine, const Value& target) {
  machine.data().will_change(*graph_of(target));
  return *graph_of(target);
}

template <bool (Graph::*Change)(const Triple&)>
Value change(Machine& machine, Arguments arguments) {
  Value target = take_graph(machine, arguments, 3);
  if (!target.is_bound()) return target;
  if (!arguments[0].is_resource() || !arguments[1].is(Kind::Iri)) return Value::error(not_rdf);
  return Value::boolean((open_for_change(machine, target).*Change)(ids_of(machine, arguments)));
}

Value load(Machine& machine, Arguments arguments) {
  require_trust(machine, "xt:load");
  if (!arguments[0].is(Kind::Iri)) return Value::error("the document is not named by an IRI");
  if (arguments.size() == 2 && !arguments[1].is(Kind::Graph)) return Value::error(not_a_graph);
  std::vector<Triple> triples;
  Value loaded = attempt(machine, "the document cannot be loaded", [&] {
    triples = machine.data().load(arguments[0].text());
    return Value::boolean(true);
  });
  if (!loaded.is_bound()) return loaded;
  if (arguments.size() == 1) return make_graph(std::move(triples), machine.data().terms());
  open_for_change(machine, arguments[1]).insert_all(std::move(triples));
  return arguments[1];
}

using enum Entry::Purity;

// clang-format off
constexpr Entry table[] = {
    {"graph", {0, 1}, Impure, graph, "The current graph; or, of a triple, the name of the graph that it came from, which is kg:default for none.", "xt:size(xt:graph())", "0"},
    {"name", {0, 0}, Impure, name, "The name of the current graph, as under GRAPH.", "safe(xt:name())", "false"},
    {"focus", {1, any}, Impure, focus, "Evaluates the other arguments with a graph as the whole dataset, and gives the last.", "xt:focus(query(construct { us:a us:p 1 } where {}), exists { us:a us:p 1 })", "true"},
    {"load", {1, 2}, Impure, load, "The graph of an RDF document; or adds its triples to a graph, and gives that.", "safe(xt:load(<file:///no/such/file.ttl>))", "false"},
    {"triple", {3, 3}, Pure, triple, "A triple of three terms.", "xt:size(xt:triple(us:a, us:p, 1))", "3"},
    {"subject", {1, 1}, Pure, term_of<0>, "The subject of a triple.", "xt:subject(xt:triple(us:a, us:p, 1))", "us:a"},
    {"property", {1, 1}, Pure, term_of<1>, "The predicate of a triple.", "xt:property(xt:triple(us:a, us:p, 1))", "us:p"},
    {"predicate", {1, 1}, Pure, term_of<1>, "Another name for xt:property.", "xt:predicate(xt:triple(us:a, us:p, 1))", "us:p"},
    {"object", {1, 1}, Pure, term_of<2>, "The object of a triple.", "xt:object(xt:triple(us:a, us:p, 1))", "1"},
    {"edges", {0, 3}, Impure, edges, "The list of the current graph's triples that match (p), (s, p) or (s, p, o). A new blank node matches any term.", "xt:focus(query(construct { us:a us:p 1, 2 } where {}), xt:size(xt:edges(us:p)))", "2"},
    {"subjects", {0, 3}, Impure, terms_of_edges<0>, "The list of the subjects of xt:edges.", "xt:focus(query(construct { us:a us:p 1 } where {}), xt:first(xt:subjects(us:p)))", "us:a"},
    {"objects", {0, 3}, Impure, terms_of_edges<2>, "The list of the objects of xt:edges.", "xt:focus(query(construct { us:a us:p 1 } where {}), xt:first(xt:objects(us:a, us:p)))", "1"},
    {"exists", {0, 3}, Impure, exists, "Whether xt:edges would find a triple.", "xt:exists(bnode(), rdf:type, foaf:Person)", "false"},
    {"value", {2, 3}, Impure, value, "One object of a subject and a predicate, in the current graph or one given first.", "xt:value(query(construct { us:a us:p 1 } where {}), us:a, us:p)", "1"},
    {"mindegree", {2, 3}, Impure, min_degree, "Whether a node has at least so many edges, in or out, of any predicate or of one.", "xt:mindegree(us:a, 1)", "false"},
    {"insert", {3, 4}, Impure, change<&Graph::insert>, "Adds a triple to the current graph or one given first. True if it was new.", "xt:insert(xt:create(dt:graph), us:a, us:p, 1)", "true"},
    {"delete", {3, 4}, Impure, change<&Graph::erase>, "Removes a triple from the current graph or one given first. True if it was there.", "xt:delete(xt:create(dt:graph), us:a, us:p, 1)", "false"},
};
// clang-format on

}  // namespace

void add_graph_functions(Registry& registry) { add_table(registry, ns::xt, table); }

}  // namespace rasqal_ext::ldscript
