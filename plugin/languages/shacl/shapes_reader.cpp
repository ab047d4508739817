#include "plugin/languages/shacl/shapes_reader.h"

#include <algorithm>
#include <array>

#include "datatypes/limits/current_query.h"
#include "datatypes/vocabulary.h"
#include "plugin/languages/shacl/core_components.h"
#include "plugin/languages/shacl/property_path.h"
#include "plugin/languages/shacl/sparql_components.h"
#include "plugin/languages/shacl/unsupported.h"

namespace rasqal_ext::languages::shacl {
namespace {

struct TargetProperty {
  std::string_view name;
  Target::By by;
  const Expected& rule;
};

constexpr std::array<TargetProperty, 4> target_properties{{
    {"targetNode", Target::By::Node, expected::iri_or_literal},
    {"targetClass", Target::By::Class, expected::iri},
    {"targetSubjectsOf", Target::By::SubjectsOf, expected::iri},
    {"targetObjectsOf", Target::By::ObjectsOf, expected::iri},
}};

/// Tarjan's algorithm for strongly connected components.
class CycleFinder {
 public:
  /// Gives the lowest place on the stack that the shape reaches.
  std::size_t visit(Shape& shape) {
    current_budget().check_stack();
    const std::size_t place = stack_.size();
    if (const auto [known, is_new] = places_.try_emplace(&shape, place); !is_new) return known->second;
    stack_.push_back(&shape);
    std::size_t lowest = finished;
    for (Shape* next : shape.references) lowest = std::min(lowest, visit(*next));
    if (lowest < place) return lowest;
    const std::size_t cycle = lowest == place ? ++cycles_ : 0;
    for (; stack_.size() > place; stack_.pop_back()) {
      stack_.back()->cycle = cycle;
      places_[stack_.back()] = finished;
    }
    return finished;
  }

 private:
  static constexpr std::size_t finished = SIZE_MAX;

  absl::flat_hash_map<const Shape*, std::size_t> places_;
  std::vector<Shape*> stack_;
  std::size_t cycles_ = 0;
};

void read_path_and_targets(ShapesGraph& graph, Shape& shape) {
  const TermId node = shape.node;
  if (const TermId path = graph.at_most_one(node, "path", expected::resource); path != no_term) {
    shape.path = read_path(graph, node, path);
    shape.value_nodes = engine::path_ends(*shape.path, graph.terms());
  }
  const bool is_node_shape = graph.is_instance(node, graph.sh("NodeShape"));
  const bool is_property_shape = graph.is_instance(node, graph.sh("PropertyShape"));
  if (is_node_shape && shape.path) graph.refuse(node, "a sh:NodeShape cannot have sh:path");
  if (is_property_shape && !shape.path) graph.refuse(node, "a sh:PropertyShape needs sh:path");

  for (const auto& [name, by, rule] : target_properties) {
    for (const TermId term : graph.values(node, name, rule)) shape.targets.push_back({by, term});
  }
  if ((is_node_shape || is_property_shape) && graph.is_instance(node, graph.iri(ns::rdfs("Class")))) {
    if (!graph.terms()[node].is(Kind::Iri)) graph.refuse(node, "a shape that is a class must be an IRI");
    shape.targets.push_back({Target::By::Class, node});
  } else if (is_node_shape && shape.targets.empty() && graph.is_instance(node, graph.iri(ns::owl("Class")))) {
    graph.warn(graph.locate(node) +
               " is an owl:Class but no rdfs:Class, so it does not target its instances");
  }
}

/// A question recurs where focus nodes may share a value, or where shapes share a shape. Asking it afresh
/// would take quadratic time in the first case, and exponential time in the second.
void choose_remembered(const std::deque<Shape>& shapes) {
  absl::flat_hash_set<const Shape*> named;
  for (const Shape& shape : shapes) {
    for (Shape* other : shape.references) {
      const bool recurs = !named.insert(other).second || shape.path;
      const bool is_costly = other->path || !other->references.empty() ||
                             std::ranges::any_of(other->constraints, &Constraint::reads_much);
      other->is_remembered |= recurs && is_costly;
    }
  }
}

}  // namespace

Shapes read_shapes(ShapesGraph source, const Compilers& compilers) {
  Shapes shapes(std::move(source));
  ShapesGraph& graph = shapes.graph();
  const SparqlComponents sparql(graph, compilers);
  Terms properties = sparql.parameters();
  for (const std::string_view name : core_parameters()) properties.push_back(graph.sh(name));
  for (const TargetProperty& target : target_properties) properties.push_back(graph.sh(target.name));
  Terms nodes = graph.instances("NodeShape");
  std::ranges::copy(graph.instances("PropertyShape"), std::back_inserter(nodes));
  for (const TermId property : properties)
    add_matches(*graph.graph(), {no_term, property, no_term}, 0, nodes);
  drop_repeats(nodes);
  for (const TermId node : nodes) shapes.declare(node);

  report_unsupported_features(graph);
  // Reading a shape may declare more.
  for (std::size_t index = 0; index < shapes.all().size(); ++index) {
    current_budget().tick();
    Shape& shape = shapes.all()[index];
    read_path_and_targets(graph, shape);
    report_unknown_properties(graph, shape.node, properties);
    add_core_constraints(shapes, shape);
    sparql.add_constraints(shapes, shape);
    const TermId severity = graph.at_most_one(shape.node, "severity", expected::iri);
    shape.severity = severity != no_term ? severity : graph.sh("Violation");
    shape.messages = graph.values(shape.node, "message", expected::text);
    if (graph.is_deactivated(shape.node)) shape = {.node = shape.node};
  }
  CycleFinder cycles;
  for (Shape& shape : shapes.all()) cycles.visit(shape);
  choose_remembered(shapes.all());
  return shapes;
}

}  // namespace rasqal_ext::languages::shacl
