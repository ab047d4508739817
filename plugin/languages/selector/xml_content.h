#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace rasqal_ext::languages::selector {

struct XmlContent {
  std::string text;      ///< without tags, and with references decoded
  std::string language;  ///< the `xml:lang` of the first element
};

/// Of an rdf:XMLLiteral's lexical form; empty if that is not well-formed.
std::optional<XmlContent> read_xml_content(std::string_view markup);

}  // namespace rasqal_ext::languages::selector
