#pragma once

#include <string>
#include <vector>

#include "plugin/languages/shacl/shapes.h"

namespace rasqal_ext::languages::shacl {

/// SHACL-SPARQL: sh:sparql, and the constraint components that a shapes graph declares.
class SparqlComponents {
 public:
  /// Refuses an ill-formed component, even if no shape uses it.
  SparqlComponents(ShapesGraph& graph, const Compilers& compilers);

  /// The properties that make their subject a shape.
  Terms parameters() const;
  void add_constraints(Shapes& shapes, Shape& shape) const;

 private:
  struct Parameter {
    TermId declaration;
    TermId property;
    std::string name;
    bool is_optional;
  };
  struct Component {
    TermId node;
    std::vector<Parameter> parameters;
  };

  Component read_component(TermId node) const;
  Parameter read_parameter(TermId declaration) const;
  /// Without those in JavaScript.
  Terms validators(TermId component, std::string_view property) const;
  void add_uses(const Component& component, Shapes& shapes, Shape& shape) const;
  void add_use(const Component& component, const Terms& arguments, Shape& shape) const;

  ShapesGraph& graph_;
  const Compilers& compilers_;
  std::vector<Component> components_;
};

}  // namespace rasqal_ext::languages::shacl
