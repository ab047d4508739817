#include "datatypes/xml_literal.h"

#include <libxml/c14n.h>
#include <libxml/globals.h>
#include <libxml/parser.h>

#include <limits>
#include <memory>
#include <new>

namespace rasqal_ext {
namespace {

// Inside an element there can be no DTD, and so no entity to fetch or expand.
constexpr std::string_view start_tag = "<w>";
constexpr std::string_view end_tag = "</w>";

/// Keeps libxml2's messages from the host's handler, and from standard error.
class Silence {
 public:
  Silence() {
    xmlSetStructuredErrorFunc(nullptr, [](void*, auto) {});
  }
  ~Silence() { xmlSetStructuredErrorFunc(outer_context_, outer_); }
  Silence(const Silence&) = delete;
  Silence& operator=(const Silence&) = delete;

 private:
  xmlStructuredErrorFunc outer_ = xmlStructuredError;
  void* outer_context_ = xmlStructuredErrorContext;
};

}  // namespace

std::optional<std::string> canonical_xml(std::string_view content) {
  [[maybe_unused]] static const bool initialised = (xmlInitParser(), true);
  const std::string wrapped = std::string(start_tag).append(content).append(end_tag);
  if (wrapped.size() > std::numeric_limits<int>::max() || wrapped.find('\0') != std::string::npos) {
    return std::nullopt;
  }

  const Silence silence;
  const std::unique_ptr<xmlParserCtxt, decltype(&xmlFreeParserCtxt)> parser(xmlNewParserCtxt(),
                                                                            xmlFreeParserCtxt);
  if (!parser) throw std::bad_alloc();
  const std::unique_ptr<xmlDoc, decltype(&xmlFreeDoc)> document(
      xmlCtxtReadMemory(parser.get(), wrapped.data(), static_cast<int>(wrapped.size()), nullptr, "UTF-8",
                        XML_PARSE_NONET),
      xmlFreeDoc);
  if (!document || parser->nsWellFormed == 0) return std::nullopt;

  xmlChar* bytes = nullptr;
  const int size = xmlC14NDocDumpMemory(document.get(), nullptr, XML_C14N_EXCLUSIVE_1_0, nullptr, 1, &bytes);
  const std::unique_ptr<xmlChar, xmlFreeFunc> owner(bytes, xmlFree);
  // Canonical XML is not defined for a relative namespace name; such content stands for itself.
  if (size < 0) return std::string(content);
  std::string_view canonical(reinterpret_cast<const char*>(bytes), static_cast<std::size_t>(size));
  canonical.remove_prefix(start_tag.size());
  canonical.remove_suffix(end_tag.size());
  return std::string(canonical);
}

}  // namespace rasqal_ext
