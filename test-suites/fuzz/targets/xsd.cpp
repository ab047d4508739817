// The input is tried as a lexical form of every datatype.
#include "datatypes/cast.h"
#include "datatypes/operators.h"
#include "harness.h"

namespace rasqal_ext::fuzz {
namespace {

void require_round_trip(const Value& value) {
  const Value& canonical = value.canonical();
  const std::string shown = to_turtle(value) + " as " + to_turtle(canonical);
  const Value again = Value::literal(canonical.lexical(), canonical.datatype_iri());
  require(same_term(again, canonical) && term_hash(again) == term_hash(canonical),
          "a canonical form reads back as the same term", shown);
  require(identical(again, value) && std::is_eq(sort_order(again, canonical)), "it has the same value",
          shown);
}

}  // namespace

void exercise(std::string_view input) {
  for (const Datatype& datatype : builtin_datatypes()) {
    const Value value = Value::literal(input, datatype);
    if (datatype.kind == Kind::LangString) continue;  // the tag is not part of the term's text
    require(value.lexical() == input, "a literal keeps its spelling", datatype.name());
    if (value.is(Kind::Opaque)) continue;
    require_round_trip(value);
    if (value.is_derived()) continue;
    for (const Datatype& target : builtin_datatypes()) {
      if (const Value converted = cast(value, target); converted.is_bound()) require_round_trip(converted);
    }
  }
}

}  // namespace rasqal_ext::fuzz
