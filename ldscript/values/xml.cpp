#include "ldscript/values/xml.h"

#include <libxml/SAX2.h>
#include <libxml/entities.h>
#include <libxml/parser.h>
#include <libxml/xpath.h>
#include <libxml/xpathInternals.h>

#include <limits>
#include <new>
#include <unordered_map>

#include "datatypes/failure.h"
#include "datatypes/limits/current_query.h"

namespace rasqal_ext::ldscript {
namespace {

constexpr unsigned long xpath_operations = 200'000'000;

template <auto Free>
struct Freer {
  void operator()(auto* handle) const noexcept { Free(handle); }
};
template <class T, auto Free>
using Owned = std::unique_ptr<T, Freer<Free>>;

void free_memory(void* memory) { xmlFree(memory); }

template <class T>
T* non_null(T* allocated) {
  if (allocated == nullptr) throw std::bad_alloc();
  return allocated;
}

/// Keeps libxml2's messages for this thread away from standard error and from the host's handlers.
class QuietErrors {
 public:
  QuietErrors() {
    xmlSetStructuredErrorFunc(nullptr, [](void*, auto*) {});
    xmlSetGenericErrorFunc(nullptr, ignore);
  }
  ~QuietErrors() {
    xmlSetStructuredErrorFunc(structured_context_, structured_);
    xmlSetGenericErrorFunc(generic_context_, generic_);
  }
  QuietErrors(const QuietErrors&) = delete;
  QuietErrors& operator=(const QuietErrors&) = delete;

 private:
  static void ignore(void*, const char*, ...) {}

  xmlStructuredErrorFunc structured_ = xmlStructuredError;
  void* structured_context_ = xmlStructuredErrorContext;
  xmlGenericErrorFunc generic_ = xmlGenericError;
  void* generic_context_ = xmlGenericErrorContext;
};

/// Declares every external entity as an empty internal one, so that there is nothing to fetch.
void declare_entity(void* parser, const xmlChar* name, int type, const xmlChar*, const xmlChar*,
                    xmlChar* content) {
  xmlChar nothing = 0;
  const bool is_parameter = type == XML_INTERNAL_PARAMETER_ENTITY || type == XML_EXTERNAL_PARAMETER_ENTITY;
  xmlSAX2EntityDecl(parser, name, is_parameter ? XML_INTERNAL_PARAMETER_ENTITY : XML_INTERNAL_GENERAL_ENTITY,
                    nullptr, nullptr, content != nullptr ? content : &nothing);
}

std::string describe(const xmlError* error) {
  if (error == nullptr || error->message == nullptr) return "bad XML";
  const std::string_view message = error->message;
  return "bad XML at line " + std::to_string(error->line) + ": " +
         std::string(message.substr(0, message.find('\n')));
}

void check_nesting(xmlNode* element, std::size_t depth) {
  current_budget().require(&Limits::nesting, depth);
  for (xmlNode* child = xmlFirstElementChild(element); child != nullptr;
       child = xmlNextElementSibling(child)) {
    check_nesting(child, depth + 1);
  }
}

std::int64_t count_nodes(const xmlNode* node) {
  std::int64_t count = 1;
  if (node->type != XML_ELEMENT_NODE) return count;
  for (const xmlAttr* attribute = node->properties; attribute != nullptr; attribute = attribute->next)
    count += 2;
  for (const xmlNode* child = node->children; child != nullptr; child = child->next)
    count += count_nodes(child);
  return count;
}

}  // namespace

struct XmlNode::Document {
  Document() = default;
  ~Document() { charge_current_query(-tree_bytes); }
  Document(const Document&) = delete;
  Document& operator=(const Document&) = delete;

  Owned<xmlDoc, xmlFreeDoc> tree;
  /// An estimate, since libxml2 allocates them.
  std::int64_t tree_bytes = 0;
  /// The live value of each node, since two values are the same node only if they are one object.
  std::unordered_map<const xmlNode*, XmlNode*> values;
};

static Value value_of(const std::shared_ptr<XmlNode::Document>& document, xmlNode* node) {
  if (const auto known = document->values.find(node); known != document->values.end())
    return Value::share(Kind::Xml, *known->second);
  Value made = Value::make<XmlNode>(Kind::Xml, document, node);
  document->values.emplace(node, &made.object<XmlNode>());
  return made;
}

XmlNode::XmlNode(std::shared_ptr<Document> document, xmlNode* node)
    : document_(std::move(document)), node_(node) {}

XmlNode::~XmlNode() { document_->values.erase(node_); }

Value XmlNode::related(xmlNode* node) const {
  return node != nullptr ? value_of(document_, node) : Value::error("there is no such node");
}

std::vector<Value> XmlNode::child_elements() const {
  std::vector<Value> elements;
  for (xmlNode* child = xmlFirstElementChild(node_); child != nullptr; child = xmlNextElementSibling(child)) {
    elements.push_back(related(child));
  }
  return elements;
}

Value XmlNode::select(const std::string& xpath) const {
  const QuietErrors quiet;
  xmlDoc* tree = document_->tree.get();
  const Owned<xmlXPathContext, xmlXPathFreeContext> context{non_null(xmlXPathNewContext(tree))};
  context->node = node_;
  context->opLimit = xpath_operations;
  const xmlNode* scope = node_->type == XML_DOCUMENT_NODE ? xmlDocGetRootElement(tree) : node_;
  const Owned<xmlNs*, free_memory> namespaces{xmlGetNsList(tree, scope)};
  for (xmlNs** entry = namespaces.get(); entry != nullptr && *entry != nullptr; ++entry) {
    if ((*entry)->prefix != nullptr) xmlXPathRegisterNs(context.get(), (*entry)->prefix, (*entry)->href);
  }

  const Owned<xmlXPathObject, xmlXPathFreeObject> result{
      xmlXPathEval(xml_text(xpath.c_str()), context.get())};
  current_budget().tick(static_cast<std::int64_t>(context->opCount));
  if (!result && context->opCount >= xpath_operations)
    throw LimitExceeded("an XPath expression takes too many steps");
  if (!result) throw Failure("libxml2 stopped at byte " + std::to_string(context->lastError.int1));
  if (result->type == XPATH_BOOLEAN) return Value::boolean(result->boolval != 0);
  if (result->type == XPATH_NUMBER) return Value::real(result->floatval);
  if (result->type == XPATH_STRING) return Value::string(view_of(result->stringval));

  std::vector<Value> nodes;
  for (int i = 0; result->nodesetval != nullptr && i < result->nodesetval->nodeNr; ++i) {
    xmlNode* node = result->nodesetval->nodeTab[i];
    // A namespace node is a copy that dies with the result.
    nodes.push_back(node->type == XML_NAMESPACE_DECL ? Value::string(text_content(node)) : related(node));
  }
  return make_list(std::move(nodes));
}

void XmlNode::print_content(std::string& out) const {
  if (node_->type == XML_ATTRIBUTE_NODE) {
    out += text_content(node_);
    return;
  }
  const bool is_document = node_->type == XML_DOCUMENT_NODE;
  const Owned<xmlBuffer, xmlBufferFree> buffer{non_null(xmlBufferCreate())};
  for (xmlNode* node = is_document ? node_->children : node_; node != nullptr;
       node = is_document ? node->next : nullptr) {
    xmlNodeDump(buffer.get(), node->doc, node, 0, 0);
  }
  out += view_of(xmlBufferContent(buffer.get()));
}

Value parse_xml(std::string_view text, const std::string& iri) {
  if (text.size() > std::numeric_limits<int>::max()) throw LimitExceeded("the XML document is too large");
  xmlInitParser();
  const QuietErrors quiet;
  const Owned<xmlParserCtxt, xmlFreeParserCtxt> parser{non_null(xmlNewParserCtxt())};
  parser->sax->entityDecl = declare_entity;
  parser->sax->externalSubset = nullptr;
  // Without XML_PARSE_HUGE, libxml2 bounds the depth of elements and the expansion of entities.
  const int options = XML_PARSE_NONET | XML_PARSE_NOENT | XML_PARSE_IGNORE_ENC;
  const auto document = std::make_shared<XmlNode::Document>();
  document->tree.reset(xmlCtxtReadMemory(parser.get(), text.data(), static_cast<int>(text.size()),
                                         iri.empty() ? nullptr : iri.c_str(), "UTF-8", options));
  if (!document->tree) throw Failure(describe(xmlCtxtGetLastError(parser.get())));
  check_nesting(xmlDocGetRootElement(document->tree.get()), 1);
  document->tree_bytes =
      count_nodes(xmlDocGetRootElement(document->tree.get())) * std::int64_t{sizeof(xmlNode)} +
      std::ssize(text);
  charge_current_query(document->tree_bytes);
  return value_of(document, reinterpret_cast<xmlNode*>(document->tree.get()));
}

std::string take_string(xmlChar* text) {
  const Owned<xmlChar, free_memory> owned{text};
  return std::string(view_of(text));
}

std::string text_content(const xmlNode* node) { return take_string(xmlNodeGetContent(node)); }

}  // namespace rasqal_ext::ldscript
