#include "plugin/languages/shacl/core_components.h"

#include <array>
#include <ranges>

#include "datatypes/lexical.h"
#include "plugin/languages/shacl/parameter.h"

namespace rasqal_ext::languages::shacl {
namespace {

auto all_parameters() {
  static const std::array tables{value_parameters(), shape_parameters()};
  return std::views::join(tables);
}

}  // namespace

std::vector<std::string_view> core_parameters() {
  std::vector<std::string_view> names;
  for (const Parameter& parameter : all_parameters()) names.push_back(parameter.name);
  return names;
}

void add_core_constraints(Shapes& shapes, Shape& shape) {
  ShapesGraph& graph = shapes.graph();
  for (const auto& [name, rule, occurrence, scope, make] : all_parameters()) {
    for (const TermId value : graph.values(shape.node, name, rule)) {
      if (occurrence == Once) graph.at_most_one(shape.node, name, rule);
      if (scope == PropertyShapes && !shape.path)
        graph.refuse(shape.node, "sh:" + std::string(name) + " is only for a shape with a sh:path");
      Constraint constraint = make != nullptr ? make({shapes, graph, shape, name, value}) : Constraint();
      if (!constraint.check) continue;
      constraint.component =
          graph.sh(to_ascii_upper(name[0]) + std::string(name.substr(1)) + "ConstraintComponent");
      shape.constraints.push_back(std::move(constraint));
    }
  }
}

}  // namespace rasqal_ext::languages::shacl
