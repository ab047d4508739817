// Between values and their lexical forms.
#include "datatypes/binary.h"
#include "datatypes/container.h"
#include "datatypes/datatype.h"
#include "datatypes/floating.h"
#include "datatypes/moment.h"
#include "datatypes/string_types.h"
#include "datatypes/value.h"
#include "datatypes/xml_literal.h"

namespace rasqal_ext {
namespace {

template <class T>
Value if_parsed(Kind kind, const std::optional<T>& parsed) {
  return parsed ? Value::of(kind, *parsed) : Value();
}

Value if_parsed(Kind kind, const std::optional<std::string>& text) {
  return text ? Value::of_text(kind, *text) : Value();
}

Value parse_boolean(std::string_view lexical) {
  if (lexical == "true" || lexical == "1") return Value::boolean(true);
  if (lexical == "false" || lexical == "0") return Value::boolean(false);
  return {};
}

Value parse_plain_literal(std::string_view lexical) {
  const std::size_t at = lexical.rfind('@');
  if (at == std::string_view::npos) return {};
  const std::string_view tag = lexical.substr(at + 1);
  return tag.empty() || is_language_tag(tag) ? Value::lang_string(lexical.substr(0, at), tag) : Value();
}

/// Unbound when the form is not in the kind's lexical space.
Value parse(std::string_view lexical, Kind kind) {
  switch (kind) {
    case Kind::Boolean: return parse_boolean(lexical);
    case Kind::Integer: return if_parsed(kind, Decimal::parse_integer(lexical));
    case Kind::Decimal: return if_parsed(kind, Decimal::parse(lexical));
    case Kind::Float: {
      const auto number = parse_floating<float>(lexical);
      return number ? Value::single(*number) : Value();
    }
    case Kind::Double: {
      const auto number = parse_floating<double>(lexical);
      return number ? Value::real(*number) : Value();
    }
    case Kind::LangString: return parse_plain_literal(lexical);
    case Kind::DateTime:
    case Kind::Date:
    case Kind::Time:
    case Kind::GYearMonth:
    case Kind::GYear:
    case Kind::GMonthDay:
    case Kind::GMonth:
    case Kind::GDay: return if_parsed(kind, Moment::parse(lexical, kind));
    case Kind::YearMonthDuration:
    case Kind::DayTimeDuration:
    case Kind::Duration: return if_parsed(kind, Duration::parse(lexical, kind));
    case Kind::HexBinary: return if_parsed(kind, parse_hex(lexical));
    case Kind::Base64Binary: return if_parsed(kind, parse_base64(lexical));
    case Kind::XmlLiteral: return if_parsed(kind, canonical_xml(lexical));
    default: return Value::of_text(kind, lexical);
  }
}

/// Of a well-formed integer or decimal.
bool is_canonical_number(std::string_view lexical) {
  if (lexical == "-0") return false;
  if (lexical.starts_with('-')) lexical.remove_prefix(1);
  if (lexical.starts_with('+') || lexical.starts_with('.') || lexical.ends_with('.')) return false;
  if (lexical.size() > 1 && lexical[0] == '0' && lexical[1] != '.') return false;
  return !lexical.ends_with('0') || lexical.find('.') == std::string_view::npos;
}

bool is_canonical(std::string_view lexical, const Value& value) {
  if (value.is_text() || value.is(Kind::AnyUri)) return true;
  if (value.is_exact_number()) return is_canonical_number(lexical);
  return value.lexical() == lexical;
}

}  // namespace

Value Value::literal(std::string_view lexical, std::string_view datatype_iri) {
  if (const Datatype* datatype = find_datatype(datatype_iri)) return literal(lexical, *datatype);
  if (datatype_iri == "http://www.w3.org/2007/rif#iri") return iri(lexical);
  return with_text(Kind::Opaque, lexical, datatype_iri);
}

Value Value::literal(std::string_view lexical, const Datatype& datatype) {
  if (datatype.kind == Kind::Opaque) return with_text(Kind::Opaque, lexical, datatype.iri);
  Value value = parse(lexical, datatype.kind);
  if (value.is_bound() && datatype.admits != nullptr) {
    value = datatype.admits(value) ? value.relabelled(datatype) : Value();
  }
  if (!value.is_bound()) return with_text(Kind::Opaque, lexical, datatype.iri);
  if (is_canonical(lexical, value)) return value;
  return with_spelling(std::move(value), lexical);
}

std::string Value::lexical() const {
  std::string out;
  append_lexical(out);
  return out;
}

void Value::append_lexical(std::string& out) const {
  if (is_spelled()) {
    out += spelling();
  } else if (is(Kind::Boolean)) {
    out += truth() ? "true" : "false";
  } else if (is_exact_number()) {
    decimal().append_canonical(out);
  } else if (is(Kind::Float)) {
    append_floating(out, static_cast<float>(floating()));
  } else if (is(Kind::Double)) {
    append_floating(out, floating());
  } else if (is_moment()) {
    moment().append_canonical(out, kind());
  } else if (is_duration()) {
    duration().append_canonical(out, kind());
  } else if (is(Kind::HexBinary)) {
    out += to_hex(text());
  } else if (is(Kind::Base64Binary)) {
    out += to_base64(text());
  } else if (is_container()) {
    object<Container>().print(out);
  } else if (is_bound()) {
    out += text();
  }
}

}  // namespace rasqal_ext
