// RIF-DTB's guard predicates and casts. Each datatype has the same few, so they are generated.
#include <initializer_list>

#include "functions/registry.h"
#include "functions/tables.h"

namespace rasqal_ext {
namespace {

struct Sample {
  std::string_view datatype;
  std::string_view canonical;
  std::string_view draft_name = {};  ///< the X of pred:isX and pred:isNotX
};

constexpr Sample samples[] = {
    {"xsd:boolean", "false"},
    {"xsd:decimal", "2.25", "Decimal"},
    {"xsd:integer", "42", "Integer"},
    {"xsd:long", "42"},
    {"xsd:int", "42"},
    {"xsd:short", "42"},
    {"xsd:byte", "42"},
    {"xsd:unsignedLong", "42"},
    {"xsd:unsignedInt", "42"},
    {"xsd:unsignedShort", "42"},
    {"xsd:unsignedByte", "42"},
    {"xsd:nonNegativeInteger", "0"},
    {"xsd:positiveInteger", "42"},
    {"xsd:nonPositiveInteger", "0"},
    {"xsd:negativeInteger", "-42"},
    {"xsd:float", "2.25E0"},
    {"xsd:double", "2.25E0", "Double"},
    {"xsd:string", "tern", "String"},
    {"xsd:normalizedString", "arctic tern"},
    {"xsd:token", "arctic tern"},
    {"xsd:language", "pt-BR"},
    {"xsd:Name", "bird:tern"},
    {"xsd:NCName", "tern"},
    {"xsd:NMTOKEN", "3d"},
    {"xsd:anyURI", "urn:isbn:0451"},
    {"xsd:dateTime", "2024-02-29T18:45:00", "DateTime"},
    {"xsd:dateTimeStamp", "2024-02-29T18:45:00Z"},
    {"xsd:date", "2024-02-29", "Date"},
    {"xsd:time", "18:45:00", "Time"},
    {"xsd:gYearMonth", "2024-02"},
    {"xsd:gYear", "2024"},
    {"xsd:gMonthDay", "--02-29"},
    {"xsd:gMonth", "--02"},
    {"xsd:gDay", "---29"},
    {"xsd:duration", "P1Y3D"},
    {"xsd:yearMonthDuration", "P2Y6M", "YearMonthDuration"},
    {"xsd:dayTimeDuration", "P3DT4H", "DayTimeDuration"},
    {"xsd:hexBinary", "C0FFEE"},
    {"xsd:base64Binary", "dGVybg=="},
    {"rdf:XMLLiteral", "<em>tern</em>", "XMLLiteral"},
    {"rdf:PlainLiteral", "tern", "Text"},
};

std::string join(std::initializer_list<std::string_view> parts) {
  constexpr std::size_t usual_size = 95;
  std::string joined;
  joined.reserve(usual_size);
  for (const std::string_view part : parts) joined += part;
  return joined;
}

class DatatypeFunctions {
 public:
  DatatypeFunctions(Registry& registry, const Sample& sample)
      : registry_(registry),
        sample_(sample),
        datatype_(find_datatype(expand_name(sample.datatype))),
        literal_(datatype_->kind == Kind::LangString || sample.datatype == "xsd:string"
                     ? join({"\"", sample.canonical, "\""})
                     : join({"\"", sample.canonical, "\"^^", sample.datatype})) {}

  void add_all() {
    add_cast(sample_.datatype);
    if (datatype_->kind == Kind::LangString) add_cast("rdf:text");
    add_guard<is_member>("pred:is-literal-", datatype_->name(), "Whether the value is one of ", true);
    add_guard<is_other_literal>("pred:is-literal-not-", datatype_->name(),
                                "Whether the value is one of a built-in datatype, but not of ", false);
    if (sample_.draft_name.empty()) return;
    add_guard<is_member>("pred:is", sample_.draft_name, "Whether the value is one of ", true);
    add_guard<is_no_member>("pred:isNot", sample_.draft_name, "Whether the term is anything but a value of ",
                            false);
  }

 private:
  static bool is_member(const Datatype& datatype, const Value& value) { return datatype.has_value(value); }
  static bool is_no_member(const Datatype& datatype, const Value& value) {
    return !datatype.has_value(value);
  }
  static bool is_other_literal(const Datatype& datatype, const Value& value) {
    return has_builtin_datatype(value) && !datatype.has_value(value);
  }

  void add_cast(std::string_view name) {
    const auto body = [target = datatype_](CallContext&, Arguments arguments) {
      return cast(arguments[0], *target);
    };
    registry_.add({expand_name(name),
                   {1, 1},
                   body,
                   join({"The value cast to ", name, "."}),
                   join({name, "(\"", sample_.canonical, "\")"}),
                   literal_});
  }

  template <auto test>
  void add_guard(std::string_view stem, std::string_view ending, std::string_view description,
                 bool of_sample) {
    const auto body = [datatype = datatype_](CallContext&, Arguments arguments) {
      return Value::boolean(test(*datatype, arguments[0]));
    };
    const std::string name = join({stem, ending});
    registry_.add({expand_name(name),
                   {1, 1},
                   body,
                   join({description, sample_.datatype, "."}),
                   join({name, "(", literal_, ")"}),
                   of_sample ? "true" : "false"});
  }

  Registry& registry_;
  const Sample& sample_;
  const Datatype* datatype_;
  std::string literal_;
};

bool has_datatype(const Value& value, const Value& iri) {
  if (!iri.is(Kind::Iri)) return false;
  if (const Datatype* builtin = find_datatype(iri.text())) return builtin->has_value(value);
  const CustomDatatype* custom = find_custom_datatype(iri.text());
  return custom != nullptr && value.datatype_iri() == iri.text() && custom->canonical(value.lexical());
}

bool literals_differ(const Value& a, const Value& b) {
  return has_builtin_datatype(a) && has_builtin_datatype(b) && !identical(a, b);
}

bool iri_has_text(const Value& iri, std::string_view text) { return iri.is(Kind::Iri) && iri.text() == text; }

// clang-format off
constexpr Row rows[] = {
  {"pred:hasDatatype", typed<has_datatype>, "Whether the value is one of the datatype, whatever its label.", "3.0, xsd:byte", "true"},
  {"pred:literal-not-identical", typed<literals_differ>, "Whether two literals of built-in datatypes are different values.", "1, 1e0", "true"},
  {"pred:iri-string", typed<iri_has_text>, "Whether the IRI has exactly this text.", R"(<urn:isbn:0451>, "urn:isbn:0451")", "true"},
};
// clang-format on

}  // namespace

void add_guards_and_casts(Registry& registry) {
  for (const Sample& sample : samples) DatatypeFunctions(registry, sample).add_all();
  add_rows(registry, rows);
}

}  // namespace rasqal_ext
