#pragma once

#include <compare>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "datatypes/operators.h"
#include "plugin/languages/shacl/validator.h"

/// What the tables of SHACL Core's constraint components share.
namespace rasqal_ext::languages::shacl {

using TermSet = absl::flat_hash_set<TermId>;

/// One value of one parameter in a shape.
struct Argument {
  Shapes& shapes;
  ShapesGraph& graph;
  Shape& shape;
  std::string_view parameter;
  TermId id;

  Value term() const { return graph.terms()[id]; }
  std::string text() const { return graph.describe(id); }
  /// A number beyond 64 bits is as good as the nearest within them.
  std::int64_t count() const {
    return to_int64(term()).value_or(term().decimal().sign() < 0 ? INT64_MIN : INT64_MAX);
  }
  std::string counted(const std::string& noun) const {
    return text() + " " + noun + (count() == 1 ? "" : "s");
  }
  Terms members(const Expected& rule) const { return graph.members(shape.node, parameter, id, rule); }
  TermId beside(std::string_view other) const {
    return graph.at_most_one(shape.node, other, expected::anything);
  }
  [[noreturn]] void refuse(const std::string& why) const { graph.refuse(shape.node, why); }
};

/// `test` takes the Focus and the id of one value node.
template <class Test>
Constraint on_each_node(std::string demand, const Test& test) {
  return {std::move(demand),
          [test](Focus& focus) { focus.require_of_each([&](TermId value) { return test(focus, value); }); }};
}

template <class Test>
Constraint on_all_values(std::string demand, const Test& test) {
  return {std::move(demand), [test](Focus& focus) {
            if (!test(focus)) focus.fail();
          }};
}

inline Constraint reading_much(Constraint constraint) {
  constraint.reads_much = true;
  return constraint;
}

struct Relation {
  bool (*holds)(std::partial_ordering);
  const char* words;
};
inline constexpr Relation less_than{[](std::partial_ordering order) { return order < 0; }, "less than "};
inline constexpr Relation at_most{[](std::partial_ordering order) { return order <= 0; }, "at most "};
inline constexpr Relation more_than{[](std::partial_ordering order) { return order > 0; }, "more than "};
inline constexpr Relation at_least{[](std::partial_ordering order) { return order >= 0; }, "at least "};

enum Occurrence { Once, Often };
enum Scope { AnyShape, PropertyShapes };

struct Parameter {
  std::string_view name;
  const Expected& rule;
  Occurrence occurrence;
  Scope scope;
  /// Null for a parameter that only qualifies another. It may give a constraint without a check.
  Constraint (*make)(const Argument&);
};

/// A parameter stands after those that qualify it. Cheap checks come first, since conformance needs only one
/// to fail.
std::span<const Parameter> value_parameters();
std::span<const Parameter> shape_parameters();

}  // namespace rasqal_ext::languages::shacl
