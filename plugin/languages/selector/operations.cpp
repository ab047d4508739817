#include "plugin/languages/selector/operations.h"

#include <algorithm>
#include <utility>

#include "datatypes/lexical.h"
#include "datatypes/utf8.h"
#include "datatypes/vocabulary.h"
#include "plugin/languages/selector/date_pattern.h"
#include "plugin/languages/selector/xml_content.h"

namespace rasqal_ext::languages::selector {
namespace {

using Role = Operations::Role;
using Body = Value (*)(const Value& node, const Value& argument);

struct Domain {
  bool (*holds)(const Value& node);
  const char* refusal;
};

constexpr Domain resources{[](const Value& node) { return node.is_resource(); }, "it is a literal"};
constexpr Domain iris{[](const Value& node) { return node.is(Kind::Iri); }, "it is not an IRI"};
constexpr Domain literals{[](const Value& node) { return node.is_literal(); }, "it is not a literal"};

Operation on(Domain domain, Body body, Kind argument_kind = Kind::Unbound) {
  return {argument_kind, [=](const Value& argument) {
            return [=](const Value& node) {
              return domain.holds(node) ? body(node, argument) : Value::error(domain.refusal);
            };
          }};
}

Value may_have_type(const Value& /*node*/, const Value& /*type*/) { return Value::boolean(true); }

Value uri(const Value& node, const Value& /*argument*/) { return Value::string(node.text()); }

Value uri_slice(const Value& node, const Value& count) {
  const auto dropped = static_cast<std::size_t>(count.small_integer());
  if (dropped > count_code_points(node.text())) return Value::error("it is shorter than the slice");
  return Value::string(node.text().substr(code_point_offset(node.text(), dropped)));
}

Value uri_anchor(const Value& node, const Value& /*argument*/) {
  const std::size_t mark = node.text().rfind('#');
  return Value::string(mark == std::string_view::npos ? "" : node.text().substr(mark + 1));
}

Value literal_value(const Value& node, const Value& /*argument*/) { return node; }

bool is_xml(const Value& literal) { return literal.datatype_iri() == ns::rdf("XMLLiteral"); }

Value from_xml(const Value& literal, std::string XmlContent::* part) {
  const std::optional<XmlContent> content = read_xml_content(literal.lexical());
  return content ? Value::string((*content).*part) : Value::error("it is not well-formed XML");
}

Value string_value(const Value& node, const Value& /*argument*/) {
  return is_xml(node) ? from_xml(node, &XmlContent::text) : Value::string(node.lexical());
}

Value language(const Value& node, const Value& /*argument*/) {
  return is_xml(node) ? from_xml(node, &XmlContent::language) : Value::string(node.language());
}

NodeOperation formatter(const Value& pattern) { return DatePattern(pattern.text()); }

std::string describe(Role role) { return role == Role::Test ? "test" : "adaptation"; }

std::string describe(Kind argument) {
  switch (argument) {
    case Kind::Iri: return "a prefixed name";
    case Kind::String: return "a string";
    case Kind::Integer: return "an integer";
    default: return "no argument";
  }
}

}  // namespace

Value has_uri_prefix(const Value& node, const Value& prefix) {
  return Value::boolean(node.is(Kind::Iri) && node.text().starts_with(prefix.text()));
}

Operations::Operations() {
  add(Role::Test, std::string(type_test), on(resources, may_have_type, Kind::Iri));
  add(Role::Test, std::string(prefix_test), on(resources, has_uri_prefix, Kind::String));
  add(Role::Adaptation, "uri", on(iris, uri));
  add(Role::Adaptation, "uri-slice", on(iris, uri_slice, Kind::Integer));
  add(Role::Adaptation, "uri-anchor", on(iris, uri_anchor));
  add(Role::Adaptation, "lv", on(literals, literal_value));
  add(Role::Adaptation, "comparable-lv", on(literals, literal_value));
  add(Role::Adaptation, "string-lv", on(literals, string_value));
  add(Role::Adaptation, "lang", on(literals, language));
  add(Role::Adaptation, "formatted-dt", {Kind::String, formatter});
}

void Operations::add(Role role, const std::string& name, const Operation& operation) {
  if (!is_ascii_letter(name[0]) || !std::ranges::all_of(name, is_name_character)) {
    throw Failure("'" + name + "' is not a letter followed by letters, digits, '_' and '-'");
  }
  if (role == Role::Adaptation && operation.argument == Kind::Iri) {
    throw Failure("an adaptation cannot take an IRI");
  }
  if (!operations_.try_emplace({role, name}, operation).second) {
    throw Failure("the " + describe(role) + " '" + name + "' exists already");
  }
}

NodeOperation Operations::bind(Role role, const Call& call) const {
  const std::string title = describe(role) + " '" + call.name + "'";
  const auto found = operations_.find({role, call.name});
  if (found == operations_.end()) call.site.fail("there is no " + title);
  const Operation& operation = found->second;
  if (!call.argument.is(operation.argument)) {
    call.site.fail("the " + title + " takes " + describe(operation.argument));
  }
  NodeOperation body;
  try {
    body = operation.bind(call.argument);
  } catch (const Failure& failure) {
    call.site.fail(failure.what());
  }
  return [body, title, site = call.site](const Value& node) {
    Value result = body(node);
    if (result.is_bound()) return result;
    site.fail<DataMismatch>("the " + title + " fails on " + to_turtle(node) + ": " + result.error_cause());
  };
}

}  // namespace rasqal_ext::languages::selector
