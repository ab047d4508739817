#pragma once

#include <map>
#include <span>

#include "datatypes/limits/budget.h"
#include "plugin/languages/shacl/recursion.h"
#include "plugin/languages/shacl/shapes.h"

namespace rasqal_ext::engine {
class Execution;
}

namespace rasqal_ext::languages::shacl {

/// Validates nodes of the execution's current graph, which must not change while the validator lives.
/// After a failure it must not be used again.
class Validator {
 public:
  /// The part of a validation to do. Without a node, it is the targets; without a shape, all that target it.
  struct Selection {
    const Shape* shape = nullptr;
    TermId node = no_term;
  };

  explicit Validator(engine::Execution& running);

  /// Meanwhile the request reaches no file or network, and changes no graph.
  Results validate(const Shapes& shapes, Selection selection);
  bool conforms(TermId node, const Shape& shape);

  engine::Execution& execution;
  Budget& budget;
  Dictionary& terms;
  const std::shared_ptr<Graph> data;
  Classes classes;

 private:
  using Question = std::pair<const Shape*, TermId>;

  Terms targets_of(const Shape& shape);
  bool is_target(TermId node, const Shape& shape);
  void report(TermId node, const Shape& shape, Results& results);
  void report_nested(TermId node, const Shape& property, const Shape& parent, Results& results);
  /// Without `results` it stops at the first.
  bool evaluate(TermId node, const Shape& shape, Results* results, Recursion* recursion);

  absl::flat_hash_map<Question, bool> remembered_;
  std::map<std::size_t, Recursion> recursions_;
  /// A property shape inside itself reports each node once, and in turn instead of by recursion.
  absl::flat_hash_set<Question> reported_;
  std::vector<Question> to_report_;
};

/// What a constraint sees of one focus node in one shape.
class Focus {
 public:
  Validator& validator;
  const Shape& shape;
  const TermId node;
  const std::span<const TermId> values;

  void fail(TermId value = no_term, TermId path = no_term, Terms messages = {});
  /// Whether further checks would tell nothing new.
  bool is_settled() const {
    return has_failed_ && results_ == nullptr && (recursion_ == nullptr || !recursion_->is_exploring());
  }
  bool conforms(TermId value, const Shape& other) const {
    validator.budget.tick();
    return recursion_ != nullptr && other.cycle == shape.cycle ? recursion_->assume(value, other)
                                                               : validator.conforms(value, other);
  }

  /// Fails for each value node that does not pass.
  template <class Test>
  void require_of_each(const Test& passes) {
    for (const TermId value : values) {
      validator.budget.tick();
      if (!passes(value)) fail(value);
      if (is_settled()) return;
    }
  }

 private:
  friend class Validator;

  Focus(Validator& by, const Shape& in, TermId focus, std::span<const TermId> value_nodes)
      : validator(by), shape(in), node(focus), values(value_nodes) {}

  const Constraint* constraint_ = nullptr;
  Results* results_ = nullptr;
  Recursion* recursion_ = nullptr;
  bool has_failed_ = false;
};

/// Refuses a shape whose values do not conform to the parameter declarations of its component.
void check_parameters(engine::Execution& execution, Shapes& shapes);

}  // namespace rasqal_ext::languages::shacl
