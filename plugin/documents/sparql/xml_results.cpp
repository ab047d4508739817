#include <libxml/SAX2.h>
#include <libxml/parser.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <exception>

#include "datatypes/lexical.h"
#include "datatypes/limits/current_query.h"
#include "plugin/documents/sparql/results.h"
#include "plugin/documents/sparql/virtuoso_xml.h"
#include "plugin/documents/text_reader.h"
#include "plugin/redland/handles.h"

namespace rasqal_ext::documents::sparql {
namespace {

enum class Element { Document, Sparql, Head, InHead, Results, Result, Binding, Uri, Blank, Literal, Unbound };

struct Nesting {
  Element parent;
  std::string_view name;
  Element child;
};

/// The most frequent first. `unbound` is of the format's drafts, and Rasqal writes it.
constexpr auto grammar = std::to_array<Nesting>({
    {Element::Result, "binding", Element::Binding},
    {Element::Binding, "uri", Element::Uri},
    {Element::Binding, "literal", Element::Literal},
    {Element::Binding, "bnode", Element::Blank},
    {Element::Binding, "unbound", Element::Unbound},
    {Element::Results, "result", Element::Result},
    {Element::Document, "sparql", Element::Sparql},
    {Element::Sparql, "head", Element::Head},
    {Element::Sparql, "results", Element::Results},
    {Element::Head, "variable", Element::InHead},
    {Element::Head, "link", Element::InHead},
});

std::string_view view(const xmlChar* text) {
  return text != nullptr ? reinterpret_cast<const char*>(text) : "";
}
std::string_view view(const xmlChar* start, const xmlChar* end) {
  return {reinterpret_cast<const char*>(start), reinterpret_cast<const char*>(end)};
}

/// libxml2 gives five pointers for each: to its name, prefix and namespace, and around its value.
using Attributes = std::span<const xmlChar*>;
constexpr std::size_t attribute_size = 5;

std::string_view attribute(Attributes attributes, std::string_view name) {
  for (; !attributes.empty(); attributes = attributes.subspan(attribute_size)) {
    if (view(attributes[0]) == name) return view(attributes[3], attributes[4]);
  }
  return {};
}

class XmlReader {
 public:
  explicit XmlReader(RowBuilder& rows) : rows_(rows) {
    xmlSAXHandler handler = callbacks();
    xmlInitParser();
    parser_.reset(redland::made(xmlCreatePushParserCtxt(&handler, this, nullptr, 0, nullptr)));
    // A DOCTYPE is refused, so the only entities are XML's own five.
    xmlCtxtUseOptions(parser_.get(),
                      XML_PARSE_NOENT | XML_PARSE_NONET | XML_PARSE_HUGE | XML_PARSE_IGNORE_ENC);
  }

  /// The sink runs between chunks, so that nothing throws or suspends inside libxml2.
  bool read(Lookahead& text) {
    is_virtuosos_ = is_virtuoso_xml(text);
    for (bool is_last = false; !is_last;) {
      const std::string chunk = is_virtuosos_ ? take_mended(text) : std::string(text.peek());
      if (!is_virtuosos_) text.skip(chunk.size());
      is_last = chunk.empty();
      const int fault =
          xmlParseChunk(parser_.get(), chunk.data(), static_cast<int>(chunk.size()), is_last ? 1 : 0);
      if (!rows_.deliver()) return false;
      if (failure_) std::rethrow_exception(failure_);
      if (fault != 0 || (is_last && open_.size() != 1)) refuse("it is not well-formed XML");
      // libxml2 holds a tag or a comment until it is whole.
      current_budget().reserve_memory(ahead().size());
    }
    if (!has_head_ || !has_results_) refuse(has_head_ ? "it has no <results>" : "it has no <head>");
    return true;
  }

 private:
  static xmlSAXHandler callbacks() {
    xmlSAXHandler handler{};
    handler.initialized = XML_SAX2_MAGIC;
    handler.startElementNs = [](void* state, const xmlChar* name, const xmlChar*, const xmlChar* name_space,
                                int, const xmlChar**, int count, int, const xmlChar** attributes) {
      shield(state, [&](XmlReader& self) {
        self.start(view(name), view(name_space),
                   {attributes, static_cast<std::size_t>(count) * attribute_size});
      });
    };
    handler.endElementNs = [](void* state, const xmlChar*, const xmlChar*, const xmlChar*) {
      shield(state, [](XmlReader& self) { self.end(); });
    };
    handler.characters = handler.ignorableWhitespace =
        handler.cdataBlock = [](void* state, const xmlChar* text, int size) {
          shield(state, [&](XmlReader& self) { self.add_text(view(text, text + size)); });
        };
    handler.processingInstruction = [](void* state, const xmlChar* target, const xmlChar* code) {
      shield(state, [&](XmlReader& self) {
        if (char control = 0; self.is_virtuosos_ && view(target) == control_instruction) {
          std::from_chars(view(code).begin(), view(code).end(), control);
          self.add_text({&control, 1});
        }
      });
    };
    handler.internalSubset = [](void* state, const xmlChar*, const xmlChar*, const xmlChar*) {
      shield(state, [](XmlReader&) { throw BadResults("it has a DOCTYPE"); });
      xmlStopParser(static_cast<XmlReader*>(state)->parser_.get());
    };
    handler.serror = [](void* state, auto* error) {
      if (error->level >= XML_ERR_ERROR) shield(state, [&](XmlReader& self) { self.refuse_error(*error); });
    };
    return handler;
  }

  template <class Body>
  static void shield(void* state, Body body) noexcept {
    auto& self = *static_cast<XmlReader*>(state);
    if (self.failure_) return;
    try {
      try {
        body(self);
      } catch (const BadResults& fault) {
        self.refuse(fault.what());
      }
    } catch (...) {
      self.failure_ = std::current_exception();
    }
  }

  void start(std::string_view name, std::string_view name_space, Attributes attributes) {
    const Element element = child_named(name);
    if (name_space != "http://www.w3.org/2005/sparql-results#")
      throw BadResults("<" + std::string(name) + "> is not in the namespace of SPARQL results");
    if (open_.back() == Element::Binding && std::exchange(has_term_, true))
      throw BadResults("a binding has two terms");
    open_.push_back(element);
    text_.clear();
    has_head_ |= element == Element::Head;
    if (element == Element::Results && std::exchange(has_results_, true))
      throw BadResults("it has two <results>");
    if (element == Element::Binding) {
      variable_ = attribute(attributes, "name");
      if (variable_.empty()) throw BadResults("a binding has no name");
      has_term_ = false;
    } else if (element == Element::Literal) {
      if (!attribute(attributes, "dir").empty()) throw BadResults(directions_unsupported);
      datatype_ = attribute(attributes, "datatype");
      language_ = attribute(attributes, "lang");
    }
  }

  Element child_named(std::string_view name) const {
    for (const Nesting& rule : grammar) {
      if (rule.parent == open_.back() && rule.name == name) return rule.child;
    }
    if (name == "triple") throw BadResults(triple_terms_unsupported);
    throw BadResults(name == "boolean" ? boolean_for_rows : "<" + excerpt(name) + "> is out of place");
  }

  void add_text(std::string_view text) {
    const Element element = open_.back();
    if (element == Element::Uri || element == Element::Blank || element == Element::Literal) {
      text_ += text;
    } else if (!std::ranges::all_of(text, is_xml_space)) {
      throw BadResults("text is out of place: " + gist(text));
    }
  }

  void end() {
    const Element element = open_.back();
    open_.pop_back();
    if (element == Element::Uri) rows_.bind(variable_, Value::iri(text_));
    if (element == Element::Blank) rows_.bind(variable_, rows_.blank(text_));
    if (element == Element::Literal) rows_.bind(variable_, RowBuilder::literal(text_, datatype_, language_));
    if (element == Element::Binding && !has_term_) throw BadResults("a binding has no term");
    if (element == Element::Result) rows_.end_row();
  }

  std::string_view ahead() const { return view(parser_->input->cur, parser_->input->end); }

  [[noreturn]] void refuse_error(const xmlError& error) const {
    // Its words for this are "Extra content at the end of the document".
    if (error.code == XML_ERR_DOCUMENT_END && open_.size() > 1) refuse("it breaks off");
    const std::string_view cause = error.message != nullptr ? error.message : "";
    refuse(excerpt(cause.substr(0, cause.find('\n'))));
  }

  [[noreturn]] void refuse(std::string_view cause) const {
    refuse_results(cause, {xmlSAX2GetLineNumber(parser_.get()), xmlSAX2GetColumnNumber(parser_.get())},
                   ahead());
  }

  RowBuilder& rows_;
  redland::Owned<xmlParserCtxt, xmlFreeParserCtxt> parser_;
  std::exception_ptr failure_;
  std::vector<Element> open_{Element::Document};
  bool is_virtuosos_ = false;
  bool has_head_ = false;
  bool has_results_ = false;
  bool has_term_ = false;
  std::string variable_;
  std::string datatype_;
  std::string language_;
  std::string text_;
};

}  // namespace

bool read_xml_results(Lookahead& text, RowBuilder& rows) { return XmlReader(rows).read(text); }

}  // namespace rasqal_ext::documents::sparql
