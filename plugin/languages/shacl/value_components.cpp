// The components that look at value nodes alone.
#include <algorithm>
#include <array>

#include "datatypes/datatype.h"
#include "datatypes/limits/current_query.h"
#include "datatypes/moment.h"
#include "datatypes/utf8.h"
#include "datatypes/vocabulary.h"
#include "functions/regex.h"
#include "functions/text.h"
#include "plugin/languages/shacl/parameter.h"

namespace rasqal_ext::languages::shacl {
namespace {

template <class Test>
Constraint on_each_term(std::string demand, const Test& test) {
  return on_each_node(std::move(demand),
                      [test](Focus& focus, TermId value) { return test(focus.validator.terms[value]); });
}

/// Unlike SPARQL, SHACL's tests give a time without a zone no implicit one.
std::partial_ordering order_of(const Value& a, const Value& b) {
  if (a.is_small_integer() && b.is_small_integer()) return a.small_integer() <=> b.small_integer();
  if (a.is_moment() && a.is(b.kind())) return compare_in_any_timezone(a.moment(), b.moment());
  return compare_values(a, b).value_or(std::partial_ordering::unordered);
}

template <class Visitor>
auto with_lexical_form(const Value& term, const Visitor& visit) {
  return term.is_text() || term.is(Kind::Iri) ? visit(term.text()) : visit(term.lexical());
}

Constraint instance_of(const Argument& argument) {
  return on_each_node("must be an instance of " + argument.text(),
                      [id = argument.id](Focus& focus, TermId value) {
                        return focus.validator.classes.is_instance(value, id);
                      });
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
});

}  // namespace

std::span<const Parameter> value_parameters() { return parameters; }

}  // namespace rasqal_ext::languages::shacl
