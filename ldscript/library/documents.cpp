#include <absl/strings/numbers.h>
#include <absl/strings/str_replace.h>

#include "datatypes/lexical.h"
#include "datatypes/results/json.h"
#include "datatypes/results/markup.h"
#include "ldscript/library/table.h"
#include "ldscript/values/json.h"
#include "ldscript/values/list_limits.h"
#include "ldscript/values/map.h"
#include "ldscript/values/solutions.h"
#include "ldscript/values/xml.h"

namespace rasqal_ext::ldscript {
namespace {

Value read(Machine& machine, Arguments arguments) {
  require_trust(machine, "xt:read");
  if (!arguments[0].is(Kind::Iri)) return Value::error("the document is not named by an IRI");
  return attempt(machine, "the document cannot be read", [&] {
    const std::string text = machine.data().read(arguments[0].text());
    machine.budget().require(&Limits::string_bytes, text.size());
    return Value::string(text);
  });
}

Value as_results(Machine& machine, const Value& solutions,
                 std::unique_ptr<RowWriter> (*new_writer)(TextSink)) {
  std::string text;
  const std::unique_ptr<RowWriter> writer = new_writer([&](std::string_view piece) {
    machine.budget().require(&Limits::string_bytes, text.size() + piece.size());
    text += piece;
  });
  return attempt(machine, "the format cannot hold these solutions", [&] {
    solutions.object<Solutions>().write_to(*writer);
    return Value::string(text);
  });
}

Value json(Machine& machine, Arguments arguments) {
  if (arguments.empty()) return make_json();
  const Value& source = arguments[0];
  if (source.is(Kind::Mappings)) return as_results(machine, source, new_json_writer);
  if (!source.is_text() && !source.is(Kind::Opaque))
    return Value::error("the argument is not a text or a dt:mappings");
  return attempt(machine, "the text is not JSON", [&] { return parse_json(source.text()); });
}

/// Adds the values that `keys` lead to from `value`. A list on the way stands for each of its items.
void follow(const Value& value, std::string_view keys, std::vector<Value>& found) {
  const Descent descent;
  if (keys.empty()) {
    require_list_size(found.size() + 1);
    found.push_back(value);
  } else if (keys[0] == '/') {
    follow(value, keys.substr(1), found);
  } else if (value.is(Kind::List)) {
    for (const Value& item : items_of(value)) follow(item, keys, found);
  } else if (has_entries(value)) {
    const std::string_view key = keys.substr(0, keys.find('/'));
    if (const Value* inner = map_of(value).find(Value::string(key)))
      follow(*inner, keys.substr(key.size()), found);
  }
}

/// RFC 6901.
Value point_into(Value value, std::string_view pointer) {
  for (Cursor tokens(pointer); tokens.skip('/');) {
    const std::string token(tokens.take_while([](char c) { return c != '/'; }));
    const std::string key = absl::StrReplaceAll(token, {{"~1", "/"}, {"~0", "~"}});
    const Value* inner = has_entries(value) ? map_of(value).find(Value::string(key)) : nullptr;
    std::size_t index = 0;
    if (value.is(Kind::List) && absl::SimpleAtoi(key, &index) && key == std::to_string(index) &&
        index < items_of(value).size())
      inner = &items_of(value)[index];
    // Corese gives this too.
    if (inner == nullptr) return make_list();
    value = *inner;
  }
  return value;
}

Value path(Machine&, Arguments arguments) {
  if (!has_entries(arguments[0]) && !arguments[0].is(Kind::List))
    return Value::error("the argument is not JSON");
  if (!arguments[1].is(Kind::String)) return Value::error("the path is not a string");
  if (arguments[1].text().starts_with('/')) return point_into(arguments[0], arguments[1].text());
  std::vector<Value> found;
  follow(arguments[0], arguments[1].text(), found);
  return make_list(std::move(found));
}

Value xml(Machine& machine, Arguments arguments) {
  const Value& source = arguments[0];
  if (source.is(Kind::Mappings)) return as_results(machine, source, new_xml_writer);
  if (source.is(Kind::Iri)) {
    require_trust(machine, "xt:xml of an IRI");
    return attempt(machine, "the document cannot be read as XML",
                   [&] { return parse_xml(machine.data().read(source.text()), std::string(source.text())); });
  }
  if (!source.is_text() && !source.is(Kind::XmlLiteral) && !source.is(Kind::Opaque)) {
    return Value::error("the argument is not a text, an IRI or a dt:mappings");
  }
  return attempt(machine, "the text is not XML", [&] { return parse_xml(source.text()); });
}

Value xpath(Machine& machine, Arguments arguments) {
  if (!arguments[1].is(Kind::String)) return Value::error("the XPath expression is not a string");
  Value node = arguments[0].is(Kind::Xml) ? arguments[0] : xml(machine, arguments);
  if (!node.is(Kind::Xml)) return node.is_bound() ? Value::error("the argument is not XML") : node;
  return attempt(machine, "the XPath expression is not valid", [&] {
    const Value result = node.object<XmlNode>().select(std::string(arguments[1].text()));
    return result.is(Kind::List) ? result : make_list({result});
  });
}

using enum Entry::Purity;

// clang-format off
constexpr Entry table[] = {
    {"read", {1, 1}, Impure, read, "The text of a document.", "coalesce(xt:read(<file:///no/such/file.txt>), 'missing')", "\"missing\""},
    {"json", {0, 1}, Impure, json, "An empty JSON object, the value of a JSON text, or solutions as SPARQL JSON results.", "xt:get(xt:json('{\"floors\": 3}'), 'floors')", "3"},
    {"path", {2, 2}, Impure, path, "The list of the values found in JSON along keys that are separated by slashes; or, if the path starts with one, the value at that JSON Pointer.", "xt:content(xt:path(xt:json('{\"a\": [{\"b\": 1}, {\"b\": 2}]}'), 'a/b'))", "\"(1 2)\""},
    {"xml", {1, 1}, Impure, xml, "The document node of an XML text or of the document at an IRI, or solutions as SPARQL XML results.", "dom:getTextContent(xt:xml('<p>Hello</p>'))", "\"Hello\""},
    {"xpath", {2, 2}, Impure, xpath, "Another name for rq:xpath.", "xt:size(xt:xpath(xt:xml('<a><b/><b/></a>'), '//b'))", "2"},
};

constexpr Entry builtins[] = {
    {"xpath", {2, 2}, Impure, xpath, "The list of the nodes, or of the one value, that an XPath 1.0 expression gives from a node.", "xt:first(xpath(xt:xml('<a id=\"7\"/>'), 'string(/a/@id)'))", "\"7\""},
};
// clang-format on

}  // namespace

void add_document_functions(Registry& registry) {
  add_table(registry, ns::xt, table);
  add_table(registry, ns::rq, builtins);
}

}  // namespace rasqal_ext::ldscript
