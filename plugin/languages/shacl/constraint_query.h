#pragma once

#include <memory>
#include <string>
#include <vector>

#include "plugin/algebra/extensions.h"
#include "plugin/languages/shacl/shapes.h"

namespace rasqal_ext::engine {
class Execution;
class Program;
}  // namespace rasqal_ext::engine

namespace rasqal_ext::languages::shacl {

class Prebinding;

/// The sh:select or sh:ask of a constraint or a validator, compiled for one shape.
class ConstraintQuery {
 public:
  enum class Form { Select, Ask };

  /// `variables` are pre-bound, and so is $shapesGraph. The path of a property shape takes the place of
  /// $PATH.
  ConstraintQuery(ShapesGraph& graph, const Compilers& compilers, TermId holder, Form form,
                  std::vector<std::string> variables, const Shape& shape);
  ~ConstraintQuery();

  const std::vector<std::string>& columns() const;
  /// One argument for each of the variables; `no_term` leaves it unbound.
  void select(engine::Execution& execution, algebra::IdRow arguments, algebra::IdSink sink) const;
  bool ask(engine::Execution& execution, algebra::IdRow arguments) const;

 private:
  bool run(engine::Execution& execution, algebra::IdRow arguments,
           absl::FunctionRef<bool(Arguments)> body) const;

  std::unique_ptr<Prebinding> prebinding_;
  std::shared_ptr<const engine::Program> program_;
  /// Which arguments the text mentions.
  std::vector<std::size_t> used_;
  /// Null unless it mentions $shapesGraph. Then this graph joins the dataset, under that name.
  std::shared_ptr<Graph> shapes_graph_;
  TermId shapes_graph_name_ = no_term;
};

}  // namespace rasqal_ext::languages::shacl
