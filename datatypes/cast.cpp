#include "datatypes/cast.h"

#include "datatypes/floating.h"
#include "datatypes/limits/current_query.h"
#include "datatypes/moment.h"
#include "datatypes/operators.h"
#include "datatypes/string_types.h"
#include "datatypes/vocabulary.h"

namespace rasqal_ext {
namespace {

Value no_such_cast() { return Value::error("there is no cast between these datatypes"); }
Value ill_formed() { return Value::error("the text is not a lexical form of the datatype"); }

Value opaque_to_string(const Value& literal) {
  const std::string_view datatype = literal.datatype_iri();
  if (find_datatype(datatype) != nullptr) return Value::error("the literal is ill-typed");
  if (const CustomDatatype* custom = find_custom_datatype(datatype)) {
    const auto canonical = custom->canonical(literal.text());
    return canonical ? Value::string(*canonical) : Value::error("the literal is ill-typed");
  }
  // XPath can cast every XSD type to a string, xsd:QName among them.
  return datatype.starts_with(ns::xsd.iri) ? Value::string(literal.text()) : no_such_cast();
}

Value to_string(const Value& value) {
  switch (value.kind()) {
    case Kind::String: return value.relabelled(datatype_of(Kind::String));
    case Kind::Iri: return Value::string(value.text());
    case Kind::Float: return Value::string(floating_to_string(to_float(value)));
    case Kind::Double: return Value::string(floating_to_string(value.floating()));
    case Kind::LangString: return Value::error("a literal with a language tag cannot be cast; use STR");
    case Kind::Opaque: return opaque_to_string(value);
    default: return has_builtin_datatype(value) ? Value::string(value.canonical().lexical()) : no_such_cast();
  }
}

Value from_text(std::string_view text, const Datatype& target) {
  std::string lexical;
  if (target.kind == Kind::XmlLiteral) {
    lexical = text;
  } else {
    lexical = target.name() == "normalizedString" ? replace_whitespace(text) : collapse_whitespace(text);
  }
  const Value parsed = Value::literal(lexical, target);
  return parsed.is(Kind::Opaque) ? ill_formed() : parsed.canonical();
}

Value from_number(const Value& number, Kind target) {
  if (target == Kind::Integer && number.is_small_integer()) return number;
  switch (target) {
    case Kind::Boolean: return Value::boolean(*effective_boolean(number));
    case Kind::Float: return Value::single(to_float(number));
    case Kind::Double: return Value::real(to_double(number));
    case Kind::Integer:
    case Kind::Decimal: {
      const auto exact = to_decimal(number);
      if (!exact) return Value::error("NaN and infinity have no exact value");
      return Value::of(target, target == Kind::Integer ? exact->rounded(Rounding::TowardsZero) : *exact);
    }
    default: return no_such_cast();
  }
}

bool is_binary(Kind kind) { return kind == Kind::HexBinary || kind == Kind::Base64Binary; }

/// Between kinds other than strings.
Value convert(const Value& value, Kind target) {
  if (value.is(target)) return value.canonical();
  if (value.is(Kind::Boolean)) return from_number(Value::integer(value.truth() ? 1 : 0), target);
  if (value.is_numeric()) return from_number(value, target);
  if (target >= Kind::DateTime && target <= Kind::GDay &&
      (value.is(Kind::DateTime) || (value.is(Kind::Date) && target != Kind::Time))) {
    return Value::of(target, value.moment().narrowed_to(target));
  }
  if (value.is_duration() && target >= Kind::YearMonthDuration && target <= Kind::Duration) {
    return Value::of(target, value.duration());
  }
  if (is_binary(value.kind()) && is_binary(target)) return Value::of_text(target, value.canonical().text());
  return no_such_cast();
}

}  // namespace

Value cast(const Value& value, const Datatype& target) {
  if (target.kind == Kind::LangString) return value.is(Kind::LangString) ? value : to_string(value);
  if (target.kind == Kind::String) {
    const Value string = to_string(value);
    return string.is_bound() && target.admits != nullptr ? from_text(string.text(), target) : string;
  }
  if (value.is(Kind::String)) return from_text(value.text(), target);
  Value converted = convert(value, target.kind);
  if (!converted.is_bound()) return converted;
  if (target.admits != nullptr && !target.admits(converted)) {
    return Value::error("the value is outside the datatype's range");
  }
  return converted.relabelled(target);
}

}  // namespace rasqal_ext
