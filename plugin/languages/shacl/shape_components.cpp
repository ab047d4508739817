// The components that involve other shapes.
#include <algorithm>
#include <array>

#include "plugin/languages/shacl/parameter.h"

namespace rasqal_ext::languages::shacl {
namespace {

using ShapeList = std::vector<const Shape*>;

Constraint negation(const Argument& argument) {
  const Shape& other = argument.shapes.refer(argument.shape, argument.id);
  return on_each_node("must not conform to " + argument.text(),
                      [&other](Focus& focus, TermId value) { return !focus.conforms(value, other); });
}

enum class Quantity { All, Some, One };

template <Quantity quantity>
Constraint combination(const Argument& argument) {
  const Terms members = argument.members(expected::resource);
  ShapeList shapes;
  for (const TermId member : members) shapes.push_back(&argument.shapes.refer(argument.shape, member));
  const char* words =
      quantity == Quantity::All ? "all" : (quantity == Quantity::Some ? "at least one" : "exactly one");
  return on_each_node("must conform to " + (words + (" of " + argument.graph.describe(members))),
                      [shapes](Focus& focus, TermId value) {
                        const auto conforms = [&](const Shape* shape) {
                          return focus.conforms(value, *shape);
                        };
                        if (quantity == Quantity::All) return std::ranges::all_of(shapes, conforms);
                        if (quantity == Quantity::Some) return std::ranges::any_of(shapes, conforms);
                        return std::ranges::count_if(shapes, conforms) == 1;
                      });
}

bool has_path(const Argument& argument) {
  return !argument.graph.values(argument.id, "path", expected::anything).empty();
}

Constraint node(const Argument& argument) {
  if (has_path(argument))
    argument.refuse("sh:node needs a node shape, but " + argument.text() + " has a sh:path");
  const Shape& other = argument.shapes.refer(argument.shape, argument.id);
  Constraint constraint =
      on_each_node("must conform to " + argument.text(),
                   [&other](Focus& focus, TermId value) { return focus.conforms(value, other); });
  constraint.explained_by = &other;
  return constraint;
}

/// Its results are those of the property shape, so the validator runs it.
Constraint property(const Argument& argument) {
  if (!has_path(argument))
    argument.refuse("sh:property needs a property shape, but " + argument.text() + " has no sh:path");
  argument.shape.properties.push_back(&argument.shapes.refer(argument.shape, argument.id));
  return {};
}

ShapeList siblings_of(const Argument& argument, TermId own) {
  ShapesGraph& graph = argument.graph;
  ShapeList siblings;
  for (const TermId parent : graph.subjects(graph.sh("property"), argument.shape.node)) {
    for (const TermId beside : graph.values(parent, "property", expected::resource)) {
      const TermId sibling = graph.at_most_one(beside, "qualifiedValueShape", expected::resource);
      if (sibling != no_term && sibling != own)
        siblings.push_back(&argument.shapes.refer(argument.shape, sibling));
    }
  }
  return siblings;
}

template <const Relation& relation>
Constraint qualified_cardinality(const Argument& argument) {
  const TermId named = argument.beside("qualifiedValueShape");
  if (named == no_term) return {};
  const Shape& wanted = argument.shapes.refer(argument.shape, named);
  const bool is_disjoint = argument.graph.is_true(argument.beside("qualifiedValueShapesDisjoint"));
  const ShapeList siblings = is_disjoint ? siblings_of(argument, named) : ShapeList();
  const std::string demand = "must have " + (relation.words + argument.counted("value")) + " conforming to " +
                             argument.graph.describe(named) +
                             (siblings.empty() ? "" : " and to none of its siblings");
  return on_all_values(demand, [&wanted, siblings, bound = argument.count()](Focus& focus) {
    const auto counts = [&](TermId value) {
      return focus.conforms(value, wanted) && std::ranges::none_of(siblings, [&](const Shape* sibling) {
               return focus.conforms(value, *sibling);
             });
    };
    return relation.holds(std::ranges::count_if(focus.values, counts) <=> bound);
  });
}

Terms ignored_properties(const Argument& argument) {
  const TermId list = argument.beside("ignoredProperties");
  if (list == no_term) return {};
  return argument.graph.members(argument.shape.node, "ignoredProperties", list, expected::iri);
}

Constraint check_ignored_properties(const Argument& argument) {
  return ignored_properties(argument), Constraint();
}

Constraint closed(const Argument& argument) {
  ShapesGraph& graph = argument.graph;
  if (!graph.is_true(argument.id)) return {};
  Terms listed = ignored_properties(argument);
  for (const TermId property : graph.values(argument.shape.node, "property", expected::resource))
    add_matches(*graph.graph(), {property, graph.sh("path"), no_term}, 2, listed);
  return reading_much({"is not allowed, since " + graph.describe(argument.shape.node) + " is closed",
                       [allowed = TermSet(listed.begin(), listed.end())](Focus& focus) {
                         for (const TermId value : focus.values) {
                           focus.validator.data->for_each({value, no_term, no_term},
                                                          [&](const Triple& triple) {
                                                            focus.validator.budget.tick();
                                                            if (!allowed.contains(triple[1]))
                                                              focus.fail(triple[2], triple[1]);
                                                            return !focus.is_settled();
                                                          });
                         }
                       }});
}

constexpr auto parameters = std::to_array<Parameter>({
    {"ignoredProperties", expected::resource, Once, AnyShape, check_ignored_properties},
    {"closed", expected::boolean, Once, AnyShape, closed},
    {"not", expected::resource, Often, AnyShape, negation},
    {"and", expected::resource, Often, AnyShape, combination<Quantity::All>},
    {"or", expected::resource, Often, AnyShape, combination<Quantity::Some>},
    {"xone", expected::resource, Often, AnyShape, combination<Quantity::One>},
    {"node", expected::resource, Often, AnyShape, node},
    {"property", expected::resource, Often, AnyShape, property},
    {"qualifiedValueShape", expected::resource, Once, PropertyShapes, nullptr},
    {"qualifiedValueShapesDisjoint", expected::boolean, Once, AnyShape, nullptr},
    {"qualifiedMinCount", expected::integer, Once, AnyShape, qualified_cardinality<at_least>},
    {"qualifiedMaxCount", expected::integer, Once, AnyShape, qualified_cardinality<at_most>},
});

}  // namespace

std::span<const Parameter> shape_parameters() { return parameters; }

}  // namespace rasqal_ext::languages::shacl
