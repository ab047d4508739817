#include "plugin/languages/selector/xml_content.h"

#include <libxml/parser.h>

#include <memory>

#include "datatypes/xml_literal.h"

namespace rasqal_ext::languages::selector {
namespace {

std::string take(xmlChar* text) {
  const std::unique_ptr<xmlChar, xmlFreeFunc> owner(text, xmlFree);
  return text != nullptr ? reinterpret_cast<const char*>(text) : "";
}

}  // namespace

std::optional<XmlContent> read_xml_content(std::string_view markup) {
  // The canonical form is known to parse, so libxml2 has nothing to tell the host's error handler.
  const std::optional<std::string> canonical = canonical_xml(markup);
  if (!canonical) return std::nullopt;
  const std::string wrapped = "<content>" + *canonical + "</content>";
  const std::unique_ptr<xmlDoc, decltype(&xmlFreeDoc)> document(
      xmlReadDoc(reinterpret_cast<const xmlChar*>(wrapped.c_str()), nullptr, "UTF-8",
                 XML_PARSE_NONET | XML_PARSE_NOERROR | XML_PARSE_NOWARNING),
      xmlFreeDoc);
  if (!document) return std::nullopt;
  xmlNode* root = xmlDocGetRootElement(document.get());
  const xmlNode* first = xmlFirstElementChild(root);
  return XmlContent{take(xmlNodeGetContent(root)), first != nullptr ? take(xmlNodeGetLang(first)) : ""};
}

}  // namespace rasqal_ext::languages::selector
