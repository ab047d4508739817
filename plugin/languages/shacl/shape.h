#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "plugin/languages/shacl/shapes_graph.h"

/// Shapes that are ready to validate, and their results. Terms are ids of the run's dictionary.
namespace rasqal_ext::languages::shacl {

class Focus;
struct Shape;

struct Constraint {
  /// In plain words, for a shape without a message: "must be an IRI".
  std::string demand;
  std::function<void(Focus&)> check;
  /// The shape of sh:node, whose own results say what is wrong.
  const Shape* explained_by = nullptr;
  /// Whether it may read any number of triples for one value node.
  bool reads_much = false;
  TermId component = no_term;
  TermId source = no_term;  ///< the value of sh:sparql
};

struct Target {
  enum class By { Node, Class, SubjectsOf, ObjectsOf };

  By by;
  TermId term;
};

/// A deactivated one has no targets, constraints or references.
struct Shape {
  TermId node = no_term;
  std::optional<syntax::Path> path;
  engine::PathEnds value_nodes;  ///< of a property shape
  TermId severity = no_term;
  Terms messages;
  std::vector<Target> targets;
  std::vector<Constraint> constraints;
  std::vector<const Shape*> properties;

  /// Its properties, and the shapes that its constraints name.
  std::vector<Shape*> references;
  /// Shapes that refer to each other share a number. It is 0 for a shape that is not recursive.
  std::size_t cycle = 0;
  /// Whether a node may be checked against it again, and looking the answer up is cheaper.
  bool is_remembered = false;
};

struct Result {
  const Shape* shape;
  const Constraint* constraint;
  TermId focus;
  TermId value;
  TermId path;     ///< in place of the shape's
  Terms messages;  ///< in place of the shape's

  const Terms& all_messages() const { return messages.empty() ? shape->messages : messages; }
};

using Results = std::vector<Result>;

}  // namespace rasqal_ext::languages::shacl
