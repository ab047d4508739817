#include "plugin/languages/selector/xml_content.h"

#include <libxml/parser.h>

#include <memory>

#include "datatypes/xml_literal.h"
#include "ldscript/values/xml.h"

namespace rasqal_ext::languages::selector {
namespace {

using ldscript::take_string;
using ldscript::xml_text;

/// Without xml:lang, an XHTML element's `lang` counts.
std::string language_of(const xmlNode* element) {
  const bool is_xhtml =
      element->ns != nullptr && xmlStrEqual(element->ns->href, xml_text("http://www.w3.org/1999/xhtml")) != 0;
  xmlChar* language = xmlNodeGetLang(element);
  return take_string(language == nullptr && is_xhtml ? xmlGetNoNsProp(element, xml_text("lang")) : language);
}

}  // namespace

std::optional<XmlContent> read_xml_content(std::string_view markup) {
  // The canonical form is known to parse, so libxml2 has nothing to tell the host's error handler.
  const std::optional<std::string> canonical = canonical_xml(markup);
  if (!canonical) return std::nullopt;
  const std::string wrapped = "<content>" + *canonical + "</content>";
  const std::unique_ptr<xmlDoc, decltype(&xmlFreeDoc)> document(
      xmlReadDoc(xml_text(wrapped.c_str()), nullptr, "UTF-8",
                 XML_PARSE_NONET | XML_PARSE_NOERROR | XML_PARSE_NOWARNING),
      xmlFreeDoc);
  if (!document) return std::nullopt;
  xmlNode* root = xmlDocGetRootElement(document.get());
  const xmlNode* first = xmlFirstElementChild(root);
  return XmlContent{take_string(xmlNodeGetContent(root)), first != nullptr ? language_of(first) : ""};
}

}  // namespace rasqal_ext::languages::selector
