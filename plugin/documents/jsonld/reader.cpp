#include "plugin/documents/jsonld/reader.h"

#include <algorithm>
#include <cmath>

#include "datatypes/floating.h"
#include "datatypes/lexical.h"
#include "datatypes/string_types.h"
#include "datatypes/vocabulary.h"
#include "plugin/documents/jsonld/expansion.h"
#include "plugin/documents/text_reader.h"

namespace rasqal_ext::documents::jsonld {
namespace {

/// Stands for a graph whose name is ill-formed.
constexpr TermId dropped_graph = every_context;

bool has_key(const Json& value, bool (*is_wanted)(std::string_view)) {
  current_budget().check_stack();
  return value.is_structured() && std::ranges::any_of(value.items(), [&](const auto& item) {
           return is_wanted(item.key()) || has_key(item.value(), is_wanted);
         });
}

/// Such as a server's error message, which would be an empty graph.
bool is_plain_json(const Json& document, const ReadOptions& options) {
  const auto any_key = [](std::string_view key) { return !std::ranges::all_of(key, is_ascii_digit); };
  return options.linked_context.empty() && has_key(document, any_key) && !has_key(document, is_keyword) &&
         !(options.is_named_json_ld && has_key(document, is_absolute_iri));
}

/// A store merges nodes anyway, so it needs no node map.
class Deserializer {
 public:
  Deserializer(const ReadOptions& options, QuadBuilder& builder) : options_(options), builder_(builder) {}

  /// All these give `no_term` for what is dropped.
  TermId node(const Json& object, TermId graph) {
    current_budget().check_stack();
    const Json* id = entry(object, "@id");
    const TermId subject = id != nullptr ? resource(*id) : builder_.new_blank();
    for (const auto& [key, values] : entries_of(object)) {
      if (key == "@type") {
        for (const Json& type : items_of(values))
          add({subject, builder_.iri(ns::rdf("type")), resource(type)}, graph);
      } else if (key == "@graph" || key == "@included") {
        const TermId inner = key == "@included" ? graph : subject != no_term ? subject : dropped_graph;
        for (const Json& item : values) {
          if (!item.contains("@value") && !item.contains("@list")) node(item, inner);
        }
      } else if (key == "@reverse") {
        for (const auto& [property, items] : entries_of(values)) {
          for (const Json& item : items) add({node(item, graph), iri(property), subject}, graph);
        }
      } else if (!is_keyword(key)) {
        const TermId predicate = iri(key);
        const TermId graph_of_lists = subject != no_term && predicate != no_term ? graph : dropped_graph;
        for (const Json& item : values) add({subject, predicate, term(item, graph, graph_of_lists)}, graph);
      }
    }
    return subject;
  }

 private:
  TermId term(const Json& item, TermId graph, TermId graph_of_lists) {
    current_budget().check_stack();
    if (item.contains("@value")) return literal(item);
    const Json* list = entry(item, "@list");
    if (list == nullptr) return node(item, graph);
    std::vector<TermId> members;
    for (const Json& member : *list) members.push_back(term(member, graph, graph_of_lists));
    return graph_of_lists != dropped_graph ? builder_.add_list(members, graph) : no_term;
  }

  TermId literal(const Json& item) {
    const Json& value = item["@value"];
    const std::string type = item.value("@type", "");
    const auto typed = [&](const std::string& lexical, const char* usual_type) {
      return builder_.literal(lexical, type.empty() ? ns::xsd(usual_type) : type);
    };
    if (type == "@json") return builder_.literal(text_of(value), ns::rdf("JSON"));
    if (value.is_boolean()) return typed(value.dump(), "boolean");
    if (value.is_string()) {
      const Json* language = entry(item, "@language");
      if (language == nullptr) return builder_.literal(text_of(value), type);
      return is_language_tag(text_of(*language)) ? builder_.literal(text_of(value), {}, text_of(*language))
                                                 : drop("@" + excerpt(text_of(*language)));
    }
    const auto number = value.get<double>();
    constexpr double least_with_exponent = 1e21;
    if (type == ns::xsd("double") || number != std::trunc(number) ||
        std::abs(number) >= least_with_exponent) {
      std::string lexical;
      append_floating(lexical, number);
      return typed(lexical, "double");
    }
    return typed(value.is_number_integer() ? value.dump() : canonical_text(value), "integer");
  }

  TermId resource(const Json& id) {
    if (!id.is_string()) return no_term;
    return is_blank_identifier(text_of(id)) ? builder_.blank(text_of(id).substr(2)) : iri(text_of(id));
  }

  TermId iri(const std::string& text) {
    return is_well_formed_iri(text) ? builder_.iri(text) : drop("<" + excerpt(text) + ">");
  }

  TermId drop(const std::string& term) const {
    options_.dropped(term);
    return no_term;
  }

  void add(const Triple& triple, TermId graph) {
    if (graph != dropped_graph && std::ranges::count(triple, no_term) == 0) builder_.add(triple, graph);
  }

  const ReadOptions& options_;
  QuadBuilder& builder_;
};

}  // namespace

void read(std::string_view text, const ReadOptions& options, QuadBuilder& builder) {
  const Json document = parse(text);
  if (!document.is_structured()) throw Failure("JSON-LD is an object or an array", {1, 1});
  if (is_plain_json(document, options))
    throw Failure("this is JSON, but neither JSON-LD nor RDF/JSON: it has no @context", {1, 1});
  ContextProcessor contexts(options, builder.prefixes);
  Deserializer deserializer(options, builder);
  try {
    expand(document, contexts, [&](const Json& node) { deserializer.node(node, no_context); });
  } catch (const Error& error) {
    const std::string message = "JSON-LD: " + std::string(error.what());
    for (const Json* value : error.within) {
      if (const std::optional<Place> place = place_of(*value, document, text)) throw Failure(message, *place);
    }
    throw Failure(message, {1, 1});
  }
}

}  // namespace rasqal_ext::documents::jsonld
