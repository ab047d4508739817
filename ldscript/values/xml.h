#pragma once

#include <libxml/tree.h>

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "datatypes/container.h"

namespace rasqal_ext::ldscript {

/// A dt:xml: one node of a document, which never changes and lives as long as any of its nodes.
class XmlNode final : public Container {
 public:
  struct Document;

  XmlNode(std::shared_ptr<Document> document, xmlNode* node);
  ~XmlNode() override;

  xmlNode* get() const { return node_; }
  /// Another node of this document. An error value for null.
  Value related(xmlNode* node) const;
  std::vector<Value> child_elements() const;
  /// A list of nodes, or the number, string or boolean that the expression gives. The prefixes in
  /// scope at this node may be used. Throws a Failure on bad syntax.
  Value select(const std::string& xpath) const;

 private:
  void print_content(std::string& out) const override;

  std::shared_ptr<Document> document_;
  xmlNode* node_;
};

/// The document node. Nothing outside `text` is ever read. Throws a Failure on bad syntax. The
/// text is UTF-8 whatever it declares; `iri` is its base.
Value parse_xml(std::string_view text, const std::string& iri = {});

inline std::string_view view_of(const xmlChar* text) {
  return text != nullptr ? reinterpret_cast<const char*>(text) : "";
}
inline const xmlChar* xml_text(const char* text) { return reinterpret_cast<const xmlChar*>(text); }
/// Copies and frees a string that libxml2 has allocated.
std::string take_string(xmlChar* text);
/// The text in a node, with internal entities expanded.
std::string text_content(const xmlNode* node);

}  // namespace rasqal_ext::ldscript
