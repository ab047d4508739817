#include "datatypes/datatype.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <utility>

#include "datatypes/limits/current_query.h"
#include "datatypes/moment.h"
#include "datatypes/string_types.h"
#include "datatypes/vocabulary.h"

namespace rasqal_ext {
namespace {

template <class Machine>
bool fits(const Value& integer) {
  return integer.canonical().is_small_integer() &&
         std::in_range<Machine>(integer.canonical().small_integer());
}

bool fits_unsigned_long(const Value& integer) {
  const Decimal number = integer.decimal();
  return number.sign() >= 0 && (number.is_small() || number.floor_division(2).quotient.is_small());
}

template <int least, int most>
bool has_sign(const Value& integer) {
  const int sign = integer.decimal().sign();
  return least <= sign && sign <= most;
}

template <bool (*test)(std::string_view)>
bool has_text(const Value& string) {
  return test(string.text());
}

bool has_timezone(const Value& date_time) { return date_time.moment().zone.has_value(); }

#define XSD "http://www.w3.org/2001/XMLSchema#"
#define RDF "http://www.w3.org/1999/02/22-rdf-syntax-ns#"

constexpr auto datatypes = std::to_array<Datatype>({
    // In the order of Kind.
    {XSD "boolean", Kind::Boolean},
    {XSD "integer", Kind::Integer},
    {XSD "decimal", Kind::Decimal},
    {XSD "float", Kind::Float},
    {XSD "double", Kind::Double},
    {XSD "string", Kind::String},
    {RDF "PlainLiteral", Kind::LangString},
    {XSD "anyURI", Kind::AnyUri},
    {XSD "dateTime", Kind::DateTime},
    {XSD "date", Kind::Date},
    {XSD "time", Kind::Time},
    {XSD "gYearMonth", Kind::GYearMonth},
    {XSD "gYear", Kind::GYear},
    {XSD "gMonthDay", Kind::GMonthDay},
    {XSD "gMonth", Kind::GMonth},
    {XSD "gDay", Kind::GDay},
    {XSD "yearMonthDuration", Kind::YearMonthDuration},
    {XSD "dayTimeDuration", Kind::DayTimeDuration},
    {XSD "duration", Kind::Duration},
    {XSD "hexBinary", Kind::HexBinary},
    {XSD "base64Binary", Kind::Base64Binary},
    {RDF "XMLLiteral", Kind::XmlLiteral},

    {XSD "long", Kind::Integer, fits<std::int64_t>},
    {XSD "int", Kind::Integer, fits<std::int32_t>},
    {XSD "short", Kind::Integer, fits<std::int16_t>},
    {XSD "byte", Kind::Integer, fits<std::int8_t>},
    {XSD "unsignedLong", Kind::Integer, fits_unsigned_long},
    {XSD "unsignedInt", Kind::Integer, fits<std::uint32_t>},
    {XSD "unsignedShort", Kind::Integer, fits<std::uint16_t>},
    {XSD "unsignedByte", Kind::Integer, fits<std::uint8_t>},
    {XSD "nonNegativeInteger", Kind::Integer, has_sign<0, 1>},
    {XSD "positiveInteger", Kind::Integer, has_sign<1, 1>},
    {XSD "nonPositiveInteger", Kind::Integer, has_sign<-1, 0>},
    {XSD "negativeInteger", Kind::Integer, has_sign<-1, -1>},
    {XSD "normalizedString", Kind::String, has_text<is_normalized_string>},
    {XSD "token", Kind::String, has_text<is_token>},
    {XSD "language", Kind::String, has_text<is_language_tag>},
    {XSD "Name", Kind::String, has_text<is_name>},
    {XSD "NCName", Kind::String, has_text<is_colonless_name>},
    {XSD "NMTOKEN", Kind::String, has_text<is_name_token>},
    {XSD "dateTimeStamp", Kind::DateTime, has_timezone},
    {RDF "text", Kind::LangString},
});

#undef XSD
#undef RDF

constexpr std::size_t position_of(Kind kind) {
  return static_cast<std::size_t>(kind) - static_cast<std::size_t>(Kind::Boolean);
}
static_assert(datatypes[position_of(Kind::XmlLiteral)].kind == Kind::XmlLiteral);

/// In the order of Kind.
constexpr auto container_datatypes = std::to_array<std::string_view>({
    "http://ns.inria.fr/sparql-datatype/list",
    "http://ns.inria.fr/sparql-datatype/triple",
    "http://ns.inria.fr/sparql-datatype/path",
    "http://ns.inria.fr/sparql-datatype/map",
    "http://ns.inria.fr/sparql-datatype/json",
    "http://ns.inria.fr/sparql-datatype/xml",
    "http://ns.inria.fr/sparql-datatype/graph",
    "http://ns.inria.fr/sparql-datatype/mappings",
    "http://ns.inria.fr/sparql-datatype/mapping",
    "http://ns.inria.fr/sparql-datatype/expression",
});

}  // namespace

bool Datatype::has_value(const Value& value) const {
  switch (kind) {
    case Kind::Integer:
      if (!value.is_exact_number() || !value.decimal().is_integer()) return false;
      return admits == nullptr || admits(Value::of(Kind::Integer, value.decimal()));
    case Kind::Decimal: return value.is_exact_number();
    case Kind::LangString: return value.is_text();
    case Kind::YearMonthDuration: return value.is_duration() && value.duration().seconds.sign() == 0;
    case Kind::DayTimeDuration: return value.is_duration() && value.duration().months.sign() == 0;
    case Kind::Duration: return value.is_duration();
    default: return value.is(kind) && (admits == nullptr || admits(value));
  }
}

std::span<const Datatype> builtin_datatypes() { return datatypes; }

const Datatype* find_datatype(std::string_view iri) {
  // Length and last letter all but single out one entry.
  const auto* found = std::ranges::find_if(datatypes, [iri](const Datatype& datatype) {
    return datatype.iri.size() == iri.size() && datatype.iri.back() == iri.back() && datatype.iri == iri;
  });
  return found == datatypes.end() ? nullptr : found;
}

const Datatype& datatype_of(Kind kind) { return datatypes.at(position_of(kind)); }

Value Value::relabelled(const Datatype& datatype) const {
  Value value = canonical();
  value.tag_ &= ~(hint_mask | kind_mask << derived_shift);
  if (datatype.admits != nullptr) {
    value.tag_ |= static_cast<std::uint64_t>(&datatype - builtin_datatypes().data()) << derived_shift;
  }
  return value;
}

Value Value::unpacked(const Datatype& datatype, Packed packed) {
  Value value{datatype.kind, packed.bits};
  value.tag_ |= std::uint64_t{packed.scale} << scale_shift;
  return datatype.admits != nullptr ? value.relabelled(datatype) : value;
}

std::string_view Value::datatype_iri() const {
  if (is_derived()) return builtin_datatypes()[byte_at(derived_shift)].iri;
  if (is(Kind::LangString)) return "http://www.w3.org/1999/02/22-rdf-syntax-ns#langString";
  if (is(Kind::Opaque)) return text_header().suffix();
  if (is_container()) {
    return container_datatypes.at(static_cast<std::size_t>(kind()) - static_cast<std::size_t>(Kind::List));
  }
  return is_literal() ? datatype_of(kind()).iri : "";
}

bool is_ill_typed(const Value& literal) {
  if (!literal.is(Kind::Opaque)) return false;
  const std::string_view iri = literal.datatype_iri();
  if (const Datatype* builtin = find_datatype(iri)) return builtin->kind != Kind::Opaque;
  if (const CustomDatatype* custom = find_custom_datatype(iri)) return !custom->canonical(literal.text());
  return iri == ns::rdf("langString");
}

}  // namespace rasqal_ext
