#include "plugin/languages/shacl/core_components.h"

#include <algorithm>
#include <array>
#include <compare>

#include "datatypes/datatype.h"
#include "datatypes/lexical.h"
#include "datatypes/limits/current_query.h"
#include "datatypes/moment.h"
#include "datatypes/operators.h"
#include "datatypes/utf8.h"
#include "datatypes/vocabulary.h"
#include "functions/regex.h"
#include "functions/text.h"
#include "plugin/languages/shacl/validator.h"

namespace rasqal_ext::languages::shacl {
namespace {

using TermSet = absl::flat_hash_set<TermId>;
using ShapeList = std::vector<const Shape*>;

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
Constraint on_each_node(std::string demand, Test test) {
  return {std::move(demand),
          [test](Focus& focus) { focus.require_of_each([&](TermId value) { return test(focus, value); }); }};
}

template <class Test>
Constraint on_each_term(std::string demand, Test test) {
  return on_each_node(std::move(demand),
                      [test](Focus& focus, TermId value) { return test(focus.validator.terms[value]); });
}

template <class Test>
Constraint on_all_values(std::string demand, Test test) {
  return {std::move(demand), [test](Focus& focus) {
            if (!test(focus)) focus.fail();
          }};
}

Constraint reading_much(Constraint constraint) {
  constraint.reads_much = true;
  return constraint;
}

struct Relation {
  bool (*holds)(std::partial_ordering);
  const char* words;
};
constexpr Relation less_than{[](std::partial_ordering order) { return order < 0; }, "less than "};
constexpr Relation at_most{[](std::partial_ordering order) { return order <= 0; }, "at most "};
constexpr Relation more_than{[](std::partial_ordering order) { return order > 0; }, "more than "};
constexpr Relation at_least{[](std::partial_ordering order) { return order >= 0; }, "at least "};

/// Unlike SPARQL, SHACL's tests give a time without a zone no implicit one.
std::partial_ordering order_of(const Value& a, const Value& b) {
  if (a.is_small_integer() && b.is_small_integer()) return a.small_integer() <=> b.small_integer();
  if (a.is_moment() && a.is(b.kind())) return compare_in_any_timezone(a.moment(), b.moment());
  return compare_values(a, b).value_or(std::partial_ordering::unordered);
}

template <class Visitor>
auto with_lexical_form(const Value& term, Visitor visit) {
  return term.is_text() || term.is(Kind::Iri) ? visit(term.text()) : visit(term.lexical());
}

Constraint instance_of(const Argument& argument) {
  return on_each_node("must be an instance of " + argument.text(),
                      [id = argument.id](Focus& focus, TermId value) {
                        return focus.validator.classes.is_instance(value, id);
                      });
}

bool is_ill_typed(const Value& literal) {
  if (!literal.is(Kind::Opaque)) return false;
  const std::string_view iri = literal.datatype_iri();
  if (const Datatype* builtin = find_datatype(iri)) return builtin->kind != Kind::Opaque;
  if (const CustomDatatype* custom = find_custom_datatype(iri)) return !custom->canonical(literal.text());
  return iri == ns::rdf("langString");
}

Constraint datatype(const Argument& argument) {
  return on_each_term("must be a valid " + argument.text(), [iri = argument.term()](const Value& term) {
    return term.datatype_iri() == iri.text() && !is_ill_typed(term);
  });
}

Constraint node_kind(const Argument& argument) {
  struct NodeKind {
    std::string_view name;
    const char* words;
    bool blank, iri, literal;
  };
  static constexpr std::array<NodeKind, 6> kinds{{
      {"BlankNode", "a blank node", true, false, false},
      {"IRI", "an IRI", false, true, false},
      {"Literal", "a literal", false, false, true},
      {"BlankNodeOrIRI", "a blank node or an IRI", true, true, false},
      {"BlankNodeOrLiteral", "a blank node or a literal", true, false, true},
      {"IRIOrLiteral", "an IRI or a literal", false, true, true},
  }};
  for (const NodeKind& kind : kinds) {
    if (argument.graph.sh(kind.name) != argument.id) continue;
    return on_each_term(std::string("must be ") + kind.words, [&kind](const Value& term) {
      return term.is_literal() ? kind.literal : (term.is(Kind::Iri) ? kind.iri : kind.blank);
    });
  }
  argument.refuse(
      "sh:nodeKind must be sh:BlankNode, sh:IRI, sh:Literal, sh:BlankNodeOrIRI, sh:BlankNodeOrLiteral or "
      "sh:IRIOrLiteral, not " +
      argument.text());
}

template <const Relation& relation>
Constraint cardinality(const Argument& argument) {
  return on_all_values("must have " + (relation.words + argument.counted("value")),
                       [bound = argument.count()](Focus& focus) {
                         return relation.holds(std::ssize(focus.values) <=> bound);
                       });
}

template <const Relation& relation>
Constraint range(const Argument& argument) {
  return on_each_term(
      "must be " + (relation.words + argument.text()),
      [bound = argument.term()](const Value& term) { return relation.holds(order_of(term, bound)); });
}

template <const Relation& relation>
Constraint length(const Argument& argument) {
  return on_each_term("must have " + (relation.words + argument.counted("character")),
                      [bound = argument.count()](const Value& term) {
                        const auto size =
                            static_cast<std::int64_t>(with_lexical_form(term, count_code_points));
                        return !term.is(Kind::Blank) && relation.holds(size <=> bound);
                      });
}

Constraint pattern(const Argument& argument) {
  const std::string flags = argument.graph.terms()[argument.beside("flags")].lexical();
  const auto regex = std::make_shared<Regex>(argument.term().text(), flags);
  if (regex->error() != nullptr)
    argument.refuse("its sh:pattern or sh:flags is not valid: " + std::string(regex->error()));
  const auto matches = [regex](std::string_view text) {
    return effective_boolean(regex->matches(text)) == true;
  };
  return on_each_term("must match /" + argument.term().lexical() + "/" + flags, [matches](const Value& term) {
    return !term.is(Kind::Blank) && with_lexical_form(term, matches);
  });
}

Constraint language_in(const Argument& argument) {
  std::vector<std::string> ranges;
  std::string demand = "must have one of the languages";
  for (const TermId range : argument.members(expected::string)) {
    ranges.push_back(argument.graph.terms()[range].lexical());
    demand.append(ranges.size() == 1 ? " " : ", ").append(ranges.back());
  }
  return on_each_term(demand, [ranges](const Value& term) {
    return std::ranges::any_of(
        ranges, [&](const std::string& range) { return matches_basic_range(term.language(), range); });
  });
}

Constraint unique_language(const Argument& argument) {
  if (!argument.graph.is_true(argument.id)) return {};
  return {"must have at most one value in each language", [](Focus& focus) {
            if (focus.values.size() < 2) return;
            absl::flat_hash_map<std::string, std::size_t> uses;
            for (const TermId value : focus.values) {
              const Value term = focus.validator.terms[value];
              if (term.is(Kind::LangString) && ++uses[std::string(term.language())] == 2) focus.fail();
            }
          }};
}

/// In the order of their ids.
engine::Nodes other_values(const Focus& focus, TermId predicate) {
  engine::Nodes others;
  focus.validator.data->for_each({focus.node, predicate, no_term}, [&](const Triple& triple) {
    others.push_back(triple[2]);
    return true;
  });
  focus.validator.budget.tick(std::ssize(others));
  std::ranges::sort(others);
  return others;
}

Constraint equals(const Argument& argument) {
  return reading_much({"must have the same values as " + argument.text(), [id = argument.id](Focus& focus) {
                         engine::Nodes own(focus.values.begin(), focus.values.end());
                         std::ranges::sort(own);
                         engine::Nodes unmatched;
                         std::ranges::set_symmetric_difference(own, other_values(focus, id),
                                                               std::back_inserter(unmatched));
                         for (const TermId value : unmatched) focus.fail(value);
                       }});
}

Constraint disjoint(const Argument& argument) {
  return reading_much({"must not also be a value of " + argument.text(), [id = argument.id](Focus& focus) {
                         const engine::Nodes others = other_values(focus, id);
                         focus.require_of_each(
                             [&](TermId value) { return !std::ranges::binary_search(others, value); });
                       }});
}

template <const Relation& relation>
Constraint ordered_pair(const Argument& argument) {
  return {"must be " + (relation.words + ("each value of " + argument.text())),
          [id = argument.id](Focus& focus) {
            const Dictionary& terms = focus.validator.terms;
            for (const TermId other : other_values(focus, id))
              focus.require_of_each(
                  [&](TermId value) { return relation.holds(order_of(terms[value], terms[other])); });
          }};
}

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

Constraint has_value(const Argument& argument) {
  return on_all_values(
      (argument.shape.path ? "must have the value " : "must be ") + argument.text(),
      [id = argument.id](Focus& focus) { return std::ranges::count(focus.values, id) != 0; });
}

Constraint among(const Argument& argument) {
  const Terms members = argument.members(expected::anything);
  return on_each_node("must be one of " + argument.graph.describe(members),
                      [allowed = TermSet(members.begin(), members.end())](Focus&, TermId value) {
                        return allowed.contains(value);
                      });
}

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
constexpr auto parameters = std::to_array<Parameter>({
    {"minCount", expected::integer, Once, PropertyShapes, cardinality<at_least>},
    {"maxCount", expected::integer, Once, PropertyShapes, cardinality<at_most>},
    {"hasValue", expected::anything, Often, AnyShape, has_value},
    {"in", expected::resource, Once, AnyShape, among},
    {"nodeKind", expected::iri, Once, AnyShape, node_kind},
    {"datatype", expected::iri, Once, AnyShape, datatype},
    {"class", expected::iri, Often, AnyShape, instance_of},
    {"minExclusive", expected::literal, Once, AnyShape, range<more_than>},
    {"minInclusive", expected::literal, Once, AnyShape, range<at_least>},
    {"maxExclusive", expected::literal, Once, AnyShape, range<less_than>},
    {"maxInclusive", expected::literal, Once, AnyShape, range<at_most>},
    {"minLength", expected::integer, Once, AnyShape, length<at_least>},
    {"maxLength", expected::integer, Once, AnyShape, length<at_most>},
    {"flags", expected::string, Once, AnyShape, nullptr},
    {"pattern", expected::string, Once, AnyShape, pattern},
    {"languageIn", expected::resource, Once, AnyShape, language_in},
    {"uniqueLang", expected::boolean, Once, PropertyShapes, unique_language},
    {"equals", expected::iri, Often, AnyShape, equals},
    {"disjoint", expected::iri, Often, AnyShape, disjoint},
    {"lessThan", expected::iri, Often, PropertyShapes, ordered_pair<less_than>},
    {"lessThanOrEquals", expected::iri, Often, PropertyShapes, ordered_pair<at_most>},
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

std::vector<std::string_view> core_parameters() {
  std::vector<std::string_view> names(parameters.size());
  std::ranges::transform(parameters, names.begin(), &Parameter::name);
  return names;
}

void add_core_constraints(Shapes& shapes, Shape& shape) {
  ShapesGraph& graph = shapes.graph();
  for (const auto& [name, rule, occurrence, scope, make] : parameters) {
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
