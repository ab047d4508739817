// RIF-DTB's comparison predicates. Each datatype has some of the same six, so they are generated.
#include <array>

#include "functions/registry.h"
#include "functions/tables.h"

namespace rasqal_ext {
namespace {

using Order = std::optional<std::partial_ordering>;

struct Relation {
  std::string_view suffix;
  std::string_view wording;
  bool (*holds)(std::partial_ordering);
};

constexpr Relation equal_to{"-equal", "equals", std::is_eq};
constexpr Relation unequal_to{"-not-equal", "differs from", std::is_neq};
constexpr Relation below{"-less-than", "is less than", std::is_lt};
constexpr Relation at_most{"-less-than-or-equal", "is at most", std::is_lteq};
constexpr Relation above{"-greater-than", "is greater than", std::is_gt};
constexpr Relation at_least{"-greater-than-or-equal", "is at least", std::is_gteq};

constexpr std::array all_six{equal_to, unequal_to, below, at_most, above, at_least};
constexpr std::array equality{equal_to, unequal_to};
constexpr std::array ordering{below, at_most, above, at_least};
constexpr std::array strict{equal_to, below, above};

/// Empty unless both values can be read as a T.
template <class T>
Order order_as(const Value& a, const Value& b) {
  if (Parameter<T>::refusal(a) != nullptr || Parameter<T>::refusal(b) != nullptr) return std::nullopt;
  return compare_values(Parameter<T>::read(a).value, Parameter<T>::read(b).value);
}

/// For a value space with equality alone.
template <Kind kind>
Order sameness(const Value& a, const Value& b) {
  if (!datatype_of(kind).has_value(a) || !datatype_of(kind).has_value(b)) return std::nullopt;
  return equal(a, b).truth() ? std::partial_ordering::equivalent : std::partial_ordering::unordered;
}

struct Family {
  std::string_view name;
  std::string_view noun;
  Order (*order)(const Value&, const Value&);
  std::span<const Relation> relations;
  std::string_view ascending;  ///< the arguments of the examples: a lesser value, then a greater one
};

// clang-format off
constexpr Family families[] = {
  {"pred:numeric", "number", order_as<Number>, all_six, "2, 2.5"},
  {"pred:boolean", "boolean", order_as<In<Kind::Boolean>>, strict, "false, true"},
  {"pred:string", "string", order_as<In<Kind::String>>, all_six, R"("gull", "tern")"},
  {"pred:text", "text of one language", order_as<Text>, all_six, R"("gull"@en, "tern"@en)"},
  {"pred:dateTime", "dateTime", order_as<In<Kind::DateTime>>, all_six, R"("2024-02-29T12:00:00+02:00"^^xsd:dateTime, "2024-02-29T11:00:00Z"^^xsd:dateTime)"},
  {"pred:date", "date", order_as<In<Kind::Date>>, all_six, R"("2024-02-29"^^xsd:date, "2024-03-01"^^xsd:date)"},
  {"pred:time", "time", order_as<In<Kind::Time>>, all_six, R"("09:15:00"^^xsd:time, "18:45:00"^^xsd:time)"},
  {"pred:duration", "duration", sameness<Kind::Duration>, equality, R"("P30D"^^xsd:dayTimeDuration, "P1M"^^xsd:yearMonthDuration)"},
  {"pred:dayTimeDuration", "dayTimeDuration", order_as<In<Kind::DayTimeDuration>>, ordering, R"("PT90M"^^xsd:dayTimeDuration, "PT2H"^^xsd:dayTimeDuration)"},
  {"pred:yearMonthDuration", "yearMonthDuration", order_as<In<Kind::YearMonthDuration>>, ordering, R"("P18M"^^xsd:yearMonthDuration, "P2Y"^^xsd:yearMonthDuration)"},
  {"pred:XMLLiteral", "XML literal, in canonical form,", sameness<Kind::XmlLiteral>, equality, R"("<br/>"^^rdf:XMLLiteral, "<hr/>"^^rdf:XMLLiteral)"},
};
// clang-format on

void add_predicate(Registry& registry, const Family& family, const Relation& relation) {
  const auto body = [order = family.order, holds = relation.holds](CallContext&, Arguments arguments) {
    const Order found = order(arguments[0], arguments[1]);
    return found ? Value::boolean(holds(*found)) : Value::error("the predicate cannot compare these values");
  };
  const std::string name = std::string(family.name).append(relation.suffix);
  registry.add({expand_name(name),
                {2, 2},
                body,
                std::string("Whether the first ").append(family.noun).append(" ").append(relation.wording) +
                    " the second.",
                (name + "(").append(family.ascending) + ")",
                relation.holds(std::partial_ordering::less) ? "true" : "false"});
}

}  // namespace

void add_comparisons(Registry& registry) {
  for (const Family& family : families) {
    for (const Relation& relation : family.relations) add_predicate(registry, family, relation);
  }
}

}  // namespace rasqal_ext
