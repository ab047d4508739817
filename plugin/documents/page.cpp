#include "plugin/documents/page.h"

#include <libxml/HTMLparser.h>
#include <libxml/uri.h>
#include <libxml/xmlsave.h>

#include <algorithm>
#include <climits>
#include <optional>
#include <utility>

#include "datatypes/iri.h"
#include "datatypes/lexical.h"
#include "datatypes/limits/current_query.h"
#include "datatypes/string_types.h"
#include "datatypes/utf8.h"
#include "datatypes/value.h"
#include "datatypes/vocabulary.h"
#include "plugin/redland/terms.h"

namespace rasqal_ext::documents {
namespace {

using redland::bytes;
using redland::chars;
using redland::made;
using Tree = redland::Owned<xmlDoc, xmlFreeDoc>;

constexpr int options = XML_PARSE_NONET | XML_PARSE_NOERROR | XML_PARSE_NOWARNING;
/// A tree and its copy as text take about so many times the size of the page.
constexpr std::size_t tree_bytes_per_byte = 10;

std::optional<std::string> taken(xmlChar* text) {
  const std::unique_ptr<xmlChar, xmlFreeFunc> owner(text, xmlFree);
  return text != nullptr ? std::optional<std::string>(chars(text)) : std::nullopt;
}

std::optional<std::string> attribute(xmlNode* element, const char* name) {
  return taken(xmlGetNoNsProp(element, bytes(name)));
}

std::string text_of(xmlNode* node) { return taken(xmlNodeGetContent(node)).value_or(""); }
std::string value_of(xmlAttr* each) { return text_of(reinterpret_cast<xmlNode*>(each)); }

bool has(xmlNode* element, const char* name) { return xmlHasProp(element, bytes(name)) != nullptr; }
bool is(const xmlNode* element, std::string_view name) { return chars(element->name) == name; }

/// `visit` says whether to go into the element.
template <class Visitor>
void for_each_element(xmlNode* first, Visitor visit) {
  current_budget().check_stack();
  for (xmlNode* node = first; node != nullptr; node = node->next) {
    current_budget().tick();
    if (node->type == XML_ELEMENT_NODE && visit(node)) for_each_element(node->children, visit);
  }
}

/// Null when HTML's parser should try.
Tree parse_xml(redland::PrivateWorld& private_world, std::string_view text, Markup markup) {
  const redland::PrivateWorld::XmlErrors errors(private_world);
  Tree tree{xmlReadMemory(text.data(), static_cast<int>(text.size()), nullptr, nullptr, options)};
  try {
    private_world.raise();
  } catch (const Failure&) {
    // Errors that leave a tree are mild ones, such as `&nbsp;` from a DTD that is not read.
    if (markup == Markup::Xml && !tree) throw;
    return nullptr;
  }
  return tree;
}

Tree parse_html(redland::PrivateWorld& private_world, std::string_view text) {
  const redland::PrivateWorld::XmlErrors errors(private_world,
                                                redland::PrivateWorld::XmlErrors::Heeded::Fatal);
  const bool is_utf8 = first_invalid_utf8(text) == std::string_view::npos;
  Tree tree{htmlReadMemory(
      text.data(), static_cast<int>(text.size()), nullptr, is_utf8 ? "UTF-8" : nullptr,
      options | HTML_PARSE_RECOVER | HTML_PARSE_NODEFDTD | (is_utf8 ? HTML_PARSE_IGNORE_ENC : 0))};
  private_world.raise();
  if (!tree || xmlDocGetRootElement(tree.get()) == nullptr) throw Failure("the page has no element", {1, 1});
  return tree;
}

bool is_xml_attribute(std::string_view name, const std::string& value) {
  if (name == "xml:lang" || (is_colonless_name(name) && name != "xmlns")) return true;
  return name.starts_with("xmlns:") && is_colonless_name(name.substr(6)) &&
         !name.substr(6).starts_with("xml") && is_absolute_iri(value) &&
         redland::Owned<xmlURI, xmlFreeURI>(xmlParseURI(value.c_str())) != nullptr;
}

std::string without_controls(std::string text) {
  std::erase_if(text, [](char c) { return static_cast<unsigned char>(c) < ' ' && !is_xml_space(c); });
  return text;
}

/// Leaves out what HTML allows and XML does not. RDFa reads none of it.
bool make_xml(xmlNode* element) {
  if (!is_colonless_name(chars(element->name))) xmlNodeSetName(element, bytes("span"));
  for (xmlAttr* next = element->properties; next != nullptr;) {
    xmlAttr* each = std::exchange(next, next->next);
    const std::string value = value_of(each);
    if (!is_xml_attribute(chars(each->name), value)) {
      xmlRemoveProp(each);
    } else if (const std::string plain = without_controls(value); plain != value) {
      xmlSetNsProp(element, nullptr, each->name, bytes(plain));
    }
  }
  for (xmlNode* next = element->children; next != nullptr;) {
    xmlNode* child = std::exchange(next, next->next);
    if (child->type == XML_COMMENT_NODE || child->type == XML_PI_NODE) {
      xmlUnlinkNode(child);
      xmlFreeNode(child);
    } else if (child->type != XML_ELEMENT_NODE && child->content != nullptr) {
      xmlNodeSetContent(child, bytes(without_controls(chars(child->content))));
    }
  }
  return true;
}

/// HTML+RDFa takes a value from `<time>`, which Raptor's parser is too old to know.
void type_time(xmlNode* element) {
  if (!has(element, "property") || has(element, "content") ||
      (!is(element, "time") && !has(element, "datetime")))
    return;
  const std::string value = attribute(element, "datetime").value_or(text_of(element));
  xmlSetProp(element, bytes("content"), bytes(value));
  if (has(element, "datatype")) return;
  for (const char* name : {"date", "time", "dateTime", "duration", "gYear", "gYearMonth"}) {
    if (!Value::literal(value, ns::xsd(name)).is(Kind::Opaque))
      xmlSetProp(element, bytes("datatype"), bytes(ns::xsd(name)));
  }
}

/// Raptor's RDFa parser does not follow RFC 3986. Returns false if the content may become a literal.
bool resolve_iris(xmlNode* element, const std::string& base_iri) {
  for (const std::string name : {"href", "src", "about", "resource"}) {
    const std::string value = collapse_whitespace(attribute(element, name.c_str()).value_or(""));
    const bool may_be_curie = value.starts_with('[') || value.find(':') < value.find_first_of("/?#");
    if (!value.empty() && !may_be_curie)
      xmlSetProp(element, bytes(name), bytes(resolve_iri(base_iri, value)));
  }
  return !has(element, "property") || has(element, "typeof") || has(element, "resource") ||
         has(element, "href");
}

/// Raptor's RDFa parser skips CDATA.
void make_cdata_text(xmlNode* element) {
  for (xmlNode* child = element->children; child != nullptr; child = child->next) {
    if (child->type == XML_CDATA_SECTION_NODE) child->type = XML_TEXT_NODE;
  }
}

/// Where the value is the text of elements that have none, Raptor drops the statement, and in RDFa 1.0 it
/// crashes.
void give_empty_value(xmlNode* element, bool is_rdfa_1_0) {
  if (!has(element, "property") || has(element, "content") || xmlFirstElementChild(element) == nullptr)
    return;
  const bool is_resource = !has(element, "datatype") && !has(element, "rel") && !has(element, "rev") &&
                           (has(element, "resource") || has(element, "href") || has(element, "src") ||
                            (has(element, "typeof") && !has(element, "about")));
  const bool is_markup = attribute(element, "datatype").value_or("").ends_with("XMLLiteral");
  if ((is_rdfa_1_0 || !(is_resource || is_markup)) && text_of(element).empty())
    xmlSetProp(element, bytes("content"), bytes(""));
}

bool names_rdfa_1_0(const xmlChar* text) {
  return text != nullptr && xmlStrstr(text, bytes("RDFa 1.0")) != nullptr;
}

/// Raptor heeds these two attributes on any element and in any namespace.
void read_version_and_language(xmlNode* element, Page& page) {
  for (xmlAttr* each = element->properties; each != nullptr; each = each->next) {
    const std::string_view name = chars(each->name);
    if (name == "version" && names_rdfa_1_0(bytes(value_of(each)))) page.rdfa_parser = "rdfa10";
    if (name != "lang" && name != "xml:lang") continue;
    try {
      redland::require_short_tag(value_of(each));
    } catch (const Failure& failure) {
      throw Failure(failure.what(), {std::max<int>(element->line, 1), 1});
    }
  }
}

bool is_json_ld_script(xmlNode* element) {
  if (!is(element, "script")) return false;
  const std::string type = attribute(element, "type").value_or("");
  return equal_ignoring_ascii_case(collapse_whitespace(type.substr(0, type.find(';'))),
                                   "application/ld+json");
}

std::string as_xml(xmlDoc* tree, bool is_html) {
  const redland::Owned<xmlBuffer, xmlBufferFree> buffer{made(xmlBufferCreate())};
  xmlBufferSetAllocationScheme(buffer.get(), XML_BUFFER_ALLOC_DOUBLEIT);
  {
    const redland::Owned<xmlSaveCtxt, xmlSaveClose> saver{
        made(xmlSaveToBuffer(buffer.get(), "UTF-8", XML_SAVE_AS_XML | XML_SAVE_NO_XHTML))};
    is_html ? xmlSaveTree(saver.get(), xmlDocGetRootElement(tree)) : xmlSaveDoc(saver.get(), tree);
  }
  return chars(xmlBufferContent(buffer.get()));
}

}  // namespace

Page read_page(redland::PrivateWorld& private_world, std::string_view text, Markup markup,
               std::string base_iri, std::string_view rdfa_parser) {
  if (text.size() > INT_MAX) throw Failure("a page of more than 2 GiB cannot be read");
  current_budget().reserve_memory(tree_bytes_per_byte * text.size());
  Tree tree = parse_xml(private_world, text, markup);
  const bool is_html = !tree;
  if (is_html) tree = parse_html(private_world, text);

  Page page{.base_iri = std::move(base_iri), .rdfa_parser = rdfa_parser};
  if (tree->intSubset != nullptr && names_rdfa_1_0(tree->intSubset->ExternalID)) page.rdfa_parser = "rdfa10";
  std::optional<std::string> base;
  for_each_element(tree->children, [&](xmlNode* element) {
    if (is_json_ld_script(element)) page.json_ld_scripts.push_back(text_of(element));
    if (is(element, "base")) {
      if (!base) base = attribute(element, "href");
      // Raptor would take the next `href` after this name, in whatever element.
      xmlNodeSetName(element, bytes("meta"));
    }
    read_version_and_language(element, page);
    type_time(element);
    make_cdata_text(element);
    return !is_html || make_xml(element);
  });
  if (base) page.base_iri = resolve_iri(page.base_iri, collapse_whitespace(*base));
  for_each_element(tree->children, [&](xmlNode* element) {
    give_empty_value(element, page.rdfa_parser == "rdfa10");
    return true;
  });
  for_each_element(tree->children, [&](xmlNode* element) { return resolve_iris(element, page.base_iri); });
  page.xml = as_xml(tree.get(), is_html);
  return page;
}

}  // namespace rasqal_ext::documents
