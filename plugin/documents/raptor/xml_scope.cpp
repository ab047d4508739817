#include "plugin/documents/raptor/xml_scope.h"

#include <libxml/SAX2.h>

#include <algorithm>
#include <ranges>

#include "datatypes/iri.h"
#include "datatypes/limits/current_query.h"
#include "datatypes/string_types.h"
#include "datatypes/vocabulary.h"
#include "plugin/redland/parser_layouts.h"
#include "plugin/redland/terms.h"

namespace rasqal_ext::documents::raptor {
namespace {

using redland::chars;

/// libxml2 frees the values after the handler, which may have put others in their place.
void replace(const xmlChar*& value, const std::string& text) {
  xmlFree(const_cast<xmlChar*>(std::exchange(value, redland::made(xmlStrdup(redland::bytes(text))))));
}

}  // namespace

XmlScope::XmlScope(redland::PrivateWorld& private_world, raptor_parser* parser, const void* user_data,
                   std::string base_iri)
    : private_world_(private_world), bases_{{0, {}, std::move(base_iri)}} {
  xmlParserCtxt* xml_parser = redland::xml_parser_of(parser, user_data);
  if (xml_parser == nullptr)
    throw Failure(std::string("RDF/XML cannot be read with this build of Raptor ") + raptor_version_string);
  xml_parser->_private = this;
  raptors_start_ = std::exchange(xml_parser->sax->startElement, [](void* sax, Name name, Name* attributes) {
    relay(sax, [&](XmlScope& self) {
      self.enter(attributes);
      self.raptors_start_(sax, name, attributes);
    });
  });
  raptors_end_ = std::exchange(xml_parser->sax->endElement, [](void* sax, Name name) {
    relay(sax, [&](XmlScope& self) {
      self.raptors_end_(sax, name);
      self.leave();
    });
  });
  raptors_text_ = std::exchange(xml_parser->sax->characters, [](void* sax, Name text, int size) {
    relay(sax, [&](XmlScope& self) { self.raptors_text_(sax, text, size); });
  });
}

template <class Event>
void XmlScope::relay(void* sax, Event event) {
  xmlParserCtxt* xml_parser = static_cast<redland::RaptorSax*>(sax)->xml_parser;
  auto& self = *static_cast<XmlScope*>(xml_parser->_private);
  if (self.private_world_.has_failed() || self.private_world_.shield([&] { event(self); })) return;
  self.place_of_error_ = {xmlSAX2GetLineNumber(xml_parser), xmlSAX2GetColumnNumber(xml_parser)};
}

void XmlScope::enter(Name* attributes) {
  current_budget().require(&Limits::nesting, ++depth_);
  current_budget().tick();
  spaced_.clear();
  if (attributes == nullptr || literal_depth_ != 0) return;
  for (Name* each = attributes; *each != nullptr; each += 2) read_declaration(chars(each[0]), each[1]);
  for (Name* each = attributes; *each != nullptr; each += 2) read_attribute(chars(each[0]), each[1]);
}

void XmlScope::read_declaration(std::string_view name, Name& value) {
  if (!name.starts_with("xml")) return;
  std::string text = collapse_whitespace(chars(value));
  if (name == "xml:lang") {
    redland::require_short_tag(text);
    std::ranges::replace(text, '_', '-');  // as Raptor does
    languages_.push_back({depth_, {}, std::move(text)});
  } else if (name == "xml:base") {
    bases_.push_back({depth_, {}, resolve_iri(bases_.back().value, text)});
    replace(value, bases_.back().value);
  } else if (name.starts_with("xmlns:")) {
    prefixes_.push_back({depth_, std::string(name.substr(name.find(':') + 1)), std::move(text)});
  }
}

void XmlScope::read_attribute(std::string_view name, Name& value) {
  const std::size_t colon = name.find(':');
  const std::string_view local = name.substr(colon + 1);
  const std::string_view text = chars(value);
  const bool is_rdf = colon == std::string_view::npos || is_rdf_prefix(name.substr(0, colon));
  if (is_rdf && (local == "about" || local == "resource" || local == "datatype" || local == "type")) {
    if (!is_absolute_iri(text)) replace(value, resolve_iri(bases_.back().value, collapse_whitespace(text)));
  } else if (is_rdf && local == "ID") {
    remember_id(collapse_whitespace(text));
  } else if (is_rdf && (local.starts_with("annotation") || (local == "parseType" && text == "Triple"))) {
    throw Failure("this is a triple term or an annotation of RDF 1.2, which is not read");
  } else if (is_rdf && local.starts_with("aboutEach")) {
    throw Failure("rdf:" + std::string(local) + " is no longer part of RDF/XML");
  } else if (is_rdf && local == "parseType") {
    if (text != "Resource" && text != "Collection" && text != "daml:collection") literal_depth_ = depth_;
  } else if (!is_token(text)) {
    spaced_.emplace_back(local, text);
  }
}

/// Raptor takes the query off an xml:base, and adds a path to one that has none.
void XmlScope::remember_id(const std::string& id) {
  if (bases_.size() == 1) return;
  const redland::Uri base = redland::new_uri(private_world_.raptor(), bases_.back().value);
  const redland::Uri raptors_base{redland::made(raptor_new_uri_for_xmlbase(base.get()))};
  std::string raptors = std::string(redland::text_of(raptors_base.get())) + "#" + id;
  std::string right = resolve_iri(bases_.back().value, "#" + id);
  if (raptors != right) ids_.push_back({depth_, std::move(raptors), std::move(right)});
}

void XmlScope::leave() {
  for (std::vector<Declaration>* declared : {&bases_, &languages_, &prefixes_, &ids_}) {
    while (!declared->empty() && declared->back().depth == depth_) declared->pop_back();
  }
  if (literal_depth_ == depth_--) literal_depth_ = 0;
}

bool XmlScope::is_rdf_prefix(std::string_view prefix) const {
  const auto innermost = std::ranges::find(prefixes_.rbegin(), prefixes_.rend(), prefix, &Declaration::name);
  return innermost != prefixes_.rend() && innermost->value == ns::rdf.iri;
}

std::string_view XmlScope::true_iri(std::string_view iri) const {
  const auto id = std::ranges::find(ids_, iri, &Declaration::name);
  return id != ids_.end() ? id->value : iri;
}

std::string_view XmlScope::true_text(std::string_view predicate, std::string_view text) const {
  for (const auto& [local, written] : spaced_) {
    if (predicate.ends_with(local) && collapse_whitespace(written) == text) return written;
  }
  return text;
}

}  // namespace rasqal_ext::documents::raptor
