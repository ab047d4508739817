#pragma once

#include <deque>
#include <utility>

#include "plugin/languages/shacl/shape.h"

namespace rasqal_ext::engine {
struct Engine;
}

namespace rasqal_ext::ldscript {
class Library;
class QueryCompiler;
}  // namespace rasqal_ext::ldscript

namespace rasqal_ext::languages::shacl {

/// What compiles the SPARQL in a shapes graph.
struct Compilers {
  engine::Engine& engine;
  ldscript::Library& library;
  ldscript::QueryCompiler& queries;
  std::string base_iri;
};

/// All the shapes of a graph.
class Shapes {
 public:
  /// A shape that uses a component of the graph's own, and must conform to one of its parameters.
  struct ParameterUse {
    TermId shape;
    const Shape* declaration;
  };

  explicit Shapes(ShapesGraph graph) : graph_(std::move(graph)) {}
  /// Shapes point to each other, so there is no copy.
  Shapes(Shapes&&) = default;  // NOLINT(performance-noexcept-move-constructor): a deque allocates

  ShapesGraph& graph() { return graph_; }
  std::deque<Shape>& all() { return shapes_; }
  const std::deque<Shape>& all() const { return shapes_; }
  /// Null if the node is no shape.
  const Shape* find(TermId node) const;
  /// Makes the node a shape. It is read later, so that a long chain of shapes takes no stack.
  Shape& declare(TermId node);
  /// The same, for a shape that another one names.
  const Shape& refer(Shape& from, TermId node) { return *from.references.emplace_back(&declare(node)); }

  std::vector<ParameterUse> parameter_uses;

 private:
  ShapesGraph graph_;
  std::deque<Shape> shapes_;
  absl::flat_hash_map<TermId, Shape*> by_node_;
};

}  // namespace rasqal_ext::languages::shacl
