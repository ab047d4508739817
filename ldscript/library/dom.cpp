#include <libxml/parser.h>

#include <algorithm>
#include <array>

#include "datatypes/limits/current_query.h"
#include "ldscript/library/table.h"
#include "ldscript/values/map.h"
#include "ldscript/values/xml.h"

namespace rasqal_ext::ldscript {
namespace {

using Names = std::span<const std::string_view>;

/// Adapts a function of a node and some names, which may be given as strings or IRIs.
template <Value (*Body)(const XmlNode&, Names)>
Value on_node(Machine&, Arguments arguments) {
  if (!arguments[0].is(Kind::Xml)) return Value::error("the argument is not an XML node");
  std::vector<std::string_view> names;
  for (const Value& name : arguments.subspan(1)) {
    if (!name.is(Kind::String) && !name.is(Kind::Iri)) return Value::error("a name is not a string");
    names.push_back(name.text());
  }
  return Body(arguments[0].object<XmlNode>(), names);
}

/// Only elements and attributes have the `ns` field.
bool is_named(const xmlNode* node) {
  return node->type == XML_ELEMENT_NODE || node->type == XML_ATTRIBUTE_NODE;
}

std::string_view namespace_of(const xmlNode* node) {
  return is_named(node) && node->ns != nullptr ? view_of(node->ns->href) : "";
}

std::string qualified_name(const xmlNode* node) {
  std::string prefix(is_named(node) && node->ns != nullptr ? view_of(node->ns->prefix) : "");
  return prefix.append(prefix.empty() ? "" : ":").append(view_of(node->name));
}

/// By a qualified name, or by a namespace and a local name. `*` stands for any.
bool has_name(const xmlNode* node, Names name) {
  const auto fits = [](std::string_view wanted, std::string_view actual) {
    return wanted == "*" || wanted == actual;
  };
  if (name.size() == 1) return fits(name[0], qualified_name(node));
  return fits(name[0], namespace_of(node)) && fits(name[1], view_of(node->name));
}

xmlNode* first_child_of(xmlNode* node) {
  return node->type == XML_ELEMENT_NODE || node->type == XML_DOCUMENT_NODE ? node->children : nullptr;
}

std::vector<xmlNode*> attributes_of(const xmlNode* node) {
  std::vector<xmlNode*> attributes;
  if (node->type != XML_ELEMENT_NODE) return attributes;
  for (xmlAttr* attribute = node->properties; attribute != nullptr; attribute = attribute->next) {
    attributes.push_back(reinterpret_cast<xmlNode*>(attribute));
  }
  return attributes;
}

xmlNode* find_attribute(const xmlNode* node, Names name) {
  const std::vector<xmlNode*> attributes = attributes_of(node);
  const auto found =
      std::ranges::find_if(attributes, [&](const xmlNode* each) { return has_name(each, name); });
  return found != attributes.end() ? *found : nullptr;
}

/// The elements below a node, in document order.
void collect_elements(xmlNode* node, std::vector<xmlNode*>& elements) {
  for (xmlNode* child = first_child_of(node); child != nullptr; child = child->next) {
    if (child->type != XML_ELEMENT_NODE) continue;
    elements.push_back(child);
    collect_elements(child, elements);
  }
}

Value node_type(const XmlNode& node, Names) {
  switch (node.get()->type) {
    case XML_DOCUMENT_NODE: return Value::string("DOCUMENT");
    case XML_ELEMENT_NODE: return Value::string("ELEMENT");
    case XML_ATTRIBUTE_NODE: return Value::string("ATTRIBUTE");
    case XML_TEXT_NODE: return Value::string("TEXT");
    case XML_CDATA_SECTION_NODE: return Value::string("CDATA");
    case XML_COMMENT_NODE: return Value::string("COMMENT");
    case XML_PI_NODE: return Value::string("INSTRUCTION");
    case XML_DTD_NODE: return Value::string("DOCTYPE");
    default: return Value::error("the node is of an unknown type");
  }
}

Value node_name(const XmlNode& node, Names) {
  switch (node.get()->type) {
    case XML_DOCUMENT_NODE: return Value::string("#document");
    case XML_TEXT_NODE: return Value::string("#text");
    case XML_CDATA_SECTION_NODE: return Value::string("#cdata-section");
    case XML_COMMENT_NODE: return Value::string("#comment");
    default: return Value::string(qualified_name(node.get()));
  }
}

Value local_name(const XmlNode& node, Names) {
  return is_named(node.get()) ? Value::string(view_of(node.get()->name))
                              : Value::error("the node has no local name");
}

Value content(const XmlNode& node, Names) { return Value::string(text_content(node.get())); }

Value node_value(const XmlNode& node, Names) {
  const xmlElementType type = node.get()->type;
  const bool has_value = type != XML_ELEMENT_NODE && type != XML_DOCUMENT_NODE && type != XML_DTD_NODE;
  return has_value ? content(node, {})
                   : Value::error("the node has no value of its own; see dom:getTextContent");
}

/// An IRI, or a name with a prefix that is in scope, such as `xs:int`.
std::string datatype_named(xmlNode* element, const std::string& name) {
  const std::size_t colon = name.find(':');
  const xmlNs* space = colon != std::string::npos
                           ? xmlSearchNs(element->doc, element, xml_text(name.substr(0, colon).c_str()))
                           : nullptr;
  if (space == nullptr) return name;
  // XML Schema's namespace lacks the `#` that RDF puts before its datatypes.
  const std::string iri(view_of(space->href));
  return (iri + "#" == ns::xsd.iri ? iri + "#" : iri) + name.substr(colon + 1);
}

/// Its element may give it a datatype or a language. Any other node stands for itself.
Value literal_of_text(const XmlNode& node, Names) {
  const xmlNode* text = node.get();
  if (text->type != XML_TEXT_NODE && text->type != XML_CDATA_SECTION_NODE) return node.related(node.get());
  const auto attribute_named = [&](std::string_view space, std::string_view name) {
    return find_attribute(text->parent, std::array{space, name});
  };
  const xmlNode* datatype = attribute_named(ns::rdf.iri, "datatype");
  if (datatype == nullptr) datatype = attribute_named("http://www.w3.org/2001/XMLSchema-instance", "type");
  if (datatype == nullptr)
    return Value::lang_string(text_content(text), take_string(xmlNodeGetLang(text->parent)));
  return Value::literal(text_content(text), datatype_named(text->parent, text_content(datatype)));
}

Value namespace_iri(const XmlNode& node, Names) {
  const std::string_view iri = namespace_of(node.get());
  return iri.empty() ? Value::error("the node is in no namespace") : Value::iri(iri);
}

Value base_iri(const XmlNode& node, Names) {
  const std::string iri = take_string(xmlNodeGetBase(node.get()->doc, node.get()));
  return iri.empty() ? Value::error("the node has no base IRI") : Value::iri(iri);
}

Value attributes(const XmlNode& node, Names) {
  Value map = make_map();
  for (const xmlNode* each : attributes_of(node.get())) {
    map_of(map).set(Value::string(qualified_name(each)), Value::string(text_content(each)));
  }
  return map;
}

Value has_attribute(const XmlNode& node, Names name) {
  return Value::boolean(find_attribute(node.get(), name) != nullptr);
}

Value attribute(const XmlNode& node, Names name) {
  const xmlNode* found = find_attribute(node.get(), name);
  return Value::string(found != nullptr ? text_content(found) : "");
}

Value elements_named(const XmlNode& node, Names name) {
  if (name.empty()) return make_list(node.child_elements());
  std::vector<xmlNode*> elements;
  collect_elements(node.get(), elements);
  current_budget().tick(std::ssize(elements));
  std::vector<Value> found;
  for (xmlNode* element : elements) {
    if (has_name(element, name)) found.push_back(node.related(element));
  }
  return make_list(std::move(found));
}

/// Few documents declare their ID attributes, so one that is simply called `id` counts too.
Value element_by_id(const XmlNode& node, Names id) {
  xmlDoc* document = node.get()->doc;
  if (const xmlAttr* declared = xmlGetID(document, xml_text(std::string(id[0]).c_str()));
      declared != nullptr && declared->type == XML_ATTRIBUTE_NODE) {
    return node.related(declared->parent);
  }
  std::vector<xmlNode*> elements;
  collect_elements(reinterpret_cast<xmlNode*>(document), elements);
  current_budget().tick(std::ssize(elements));
  constexpr std::string_view name[] = {"id"};
  const auto found = std::ranges::find_if(elements, [&](const xmlNode* element) {
    const xmlNode* candidate = find_attribute(element, name);
    return candidate != nullptr && text_content(candidate) == id[0];
  });
  return node.related(found != elements.end() ? *found : nullptr);
}

Value children(const XmlNode& node, Names) {
  std::vector<Value> all;
  for (xmlNode* child = first_child_of(node.get()); child != nullptr; child = child->next) {
    all.push_back(node.related(child));
  }
  return make_list(std::move(all));
}

Value first_child(const XmlNode& node, Names) { return node.related(first_child_of(node.get())); }
Value parent(const XmlNode& node, Names) { return node.related(node.get()->parent); }
Value owner(const XmlNode& node, Names) { return node.related(reinterpret_cast<xmlNode*>(node.get()->doc)); }

Value object_value(Machine& machine, Arguments arguments) {
  return arguments[0].is(Kind::Xml) ? on_node<literal_of_text>(machine, arguments) : arguments[0];
}

using enum Entry::Purity;

// clang-format off
constexpr Entry table[] = {
    {"getNodeType", {1, 1}, Pure, on_node<node_type>, "DOCUMENT, ELEMENT, ATTRIBUTE, TEXT, CDATA, COMMENT, INSTRUCTION or DOCTYPE.", "dom:getNodeType(xt:xml('<a/>'))", "\"DOCUMENT\""},
    {"getNodeName", {1, 1}, Pure, on_node<node_name>, "The name of a node, with its prefix.", "dom:getNodeName(xt:first(xt:xml('<n:a xmlns:n=\"urn:n\"/>')))", "\"n:a\""},
    {"getLocalName", {1, 1}, Pure, on_node<local_name>, "The name of an element or an attribute, without its prefix.", "dom:getLocalName(xt:first(xt:xml('<n:a xmlns:n=\"urn:n\"/>')))", "\"a\""},
    {"getNodeValue", {1, 1}, Pure, on_node<node_value>, "The characters of an attribute, a text, a comment or an instruction.", "dom:getNodeValue(dom:getFirstChild(xt:xml('<!--draft--><a/>')))", "\"draft\""},
    {"getNodeDatatypeValue", {1, 1}, Pure, on_node<literal_of_text>, "A text node as a literal, by the rdf:datatype, xsi:type or xml:lang of its element. Any other node as it is.", "dom:getNodeDatatypeValue(xt:first(xpath('<a xml:lang=\"cy\">te</a>', '//text()')))", "\"te\"@cy"},
    {"getTextContent", {1, 1}, Pure, on_node<content>, "All the text in a node.", "dom:getTextContent(xt:xml('<a>sea<b>side</b></a>'))", "\"seaside\""},
    {"getNamespaceURI", {1, 1}, Pure, on_node<namespace_iri>, "The namespace of an element or an attribute.", "dom:getNamespaceURI(xt:first(xt:xml('<a xmlns=\"urn:n\"/>')))", "<urn:n>"},
    {"getBaseURI", {1, 1}, Pure, on_node<base_iri>, "The base IRI at a node.", "dom:getBaseURI(xt:first(xt:xml('<a xml:base=\"http://example.org/\"/>')))", "<http://example.org/>"},
    {"getAttributes", {1, 1}, Impure, on_node<attributes>, "A map from the names of an element's attributes to their values.", "xt:get(dom:getAttributes(xt:first(xt:xml('<a k=\"v\"/>'))), 'k')", "\"v\""},
    {"hasAttribute", {2, 2}, Pure, on_node<has_attribute>, "Whether an element has an attribute.", "dom:hasAttribute(xt:first(xt:xml('<a k=\"v\"/>')), 'k')", "true"},
    {"getAttribute", {2, 2}, Pure, on_node<attribute>, "The value of an attribute, or the empty string.", "dom:getAttribute(xt:first(xt:xml('<a k=\"v\"/>')), 'k')", "\"v\""},
    {"hasAttributeNS", {3, 3}, Pure, on_node<has_attribute>, "Whether an element has an attribute of a namespace and a local name.", "dom:hasAttributeNS(xt:first(xt:xml('<a k=\"v\"/>')), 'urn:n', 'k')", "false"},
    {"getAttributeNS", {3, 3}, Pure, on_node<attribute>, "The value of the attribute of a namespace and a local name, or the empty string.", "dom:getAttributeNS(xt:first(xt:xml('<a xmlns:n=\"urn:n\" n:k=\"v\"/>')), 'urn:n', 'k')", "\"v\""},
    {"getElementsByTagName", {2, 2}, Impure, on_node<elements_named>, "The list of the elements of a name below a node; * is any name.", "xt:size(dom:getElementsByTagName(xt:xml('<a><b/><b/></a>'), 'b'))", "2"},
    {"getElementsByTagNameNS", {3, 3}, Impure, on_node<elements_named>, "The list of the elements of a namespace and a local name below a node.", "xt:size(dom:getElementsByTagNameNS(xt:xml('<a xmlns=\"urn:n\"><b/></a>'), 'urn:n', '*'))", "2"},
    {"getElementById", {2, 2}, Pure, on_node<element_by_id>, "The element of the node's document that has an ID.", "dom:getNodeName(dom:getElementById(xt:xml('<a><b xml:id=\"x\"/></a>'), 'x'))", "\"b\""},
    {"getChildNodes", {1, 1}, Impure, on_node<children>, "The list of all the children of a node, texts included.", "xt:size(dom:getChildNodes(xt:first(xt:xml('<a>x<b/></a>'))))", "2"},
    {"getFirstChild", {1, 1}, Pure, on_node<first_child>, "The first child of a node.", "dom:getNodeName(dom:getFirstChild(xt:xml('<a/>')))", "\"a\""},
    {"getNodeParent", {1, 1}, Pure, on_node<parent>, "The parent of a node.", "dom:getNodeName(dom:getNodeParent(xt:first(xt:xml('<a/>'))))", "\"#document\""},
    {"getOwnerDocument", {1, 1}, Pure, on_node<owner>, "The document that a node is in.", "dom:getNodeType(dom:getOwnerDocument(xt:first(xt:xml('<a/>'))))", "\"DOCUMENT\""},
};

constexpr Entry short_names[] = {
    {"nodename", {1, 1}, Pure, on_node<node_name>, "Another name for dom:getNodeName.", "xt:nodename(xt:first(xt:xml('<a/>')))", "\"a\""},
    {"text", {1, 1}, Pure, on_node<content>, "Another name for dom:getTextContent.", "xt:text(xt:xml('<a>sea<b>side</b></a>'))", "\"seaside\""},
    {"attributes", {1, 1}, Impure, on_node<attributes>, "Another name for dom:getAttributes.", "xt:size(xt:attributes(xt:first(xt:xml('<a k=\"v\"/>'))))", "1"},
    {"elements", {1, 3}, Impure, on_node<elements_named>, "The list of a node's child elements; or of all below it that have a name, or a namespace and a local name.", "xt:size(xt:elements(xt:first(xt:xml('<a>x<b><c/></b></a>'))))", "1"},
    {"objectvalue", {1, 1}, Pure, object_value, "dom:getNodeDatatypeValue of an XML node. Any other value as it is.", "xt:objectvalue(xt:first(xpath('<a>tea</a>', '//text()')))", "\"tea\""},
};
// clang-format on

}  // namespace

void add_dom_functions(Registry& registry) {
  add_table(registry, ns::dom, table);
  add_table(registry, ns::xt, short_names);
}

}  // namespace rasqal_ext::ldscript
