#include "plugin/documents/jsonld/expansion.h"

#include <algorithm>
#include <set>
#include <utility>

#include "datatypes/limits/current_query.h"

namespace rasqal_ext::documents::jsonld {
namespace {

using Scope = ContextProcessor::Scope;
/// The key whose value is being expanded. Empty at the top.
using Property = std::optional<std::string_view>;

Json json_of(const Iri& iri) { return iri ? Json(*iri) : Json(); }

Json object_with(const char* key, Json value) {
  Json object = Json::object();
  object[key] = std::move(value);
  return object;
}

/// Adds a value, or the items of an array, or nothing for null.
void add(Json& array, Json value) {
  if (array.is_null()) array = Json::array();
  if (value.is_array()) {
    for (Json& item : value) array.push_back(std::move(item));
  } else if (!value.is_null()) {
    array.push_back(std::move(value));
  }
}

Json as_array(Json value) {
  if (value.is_array()) return value;
  Json array;
  add(array, std::move(value));
  return array;
}

std::size_t count_of(const Json& object, std::initializer_list<const char*> keys) {
  return static_cast<std::size_t>(
      std::ranges::count_if(keys, [&](const char* key) { return object.contains(key); }));
}

bool is_node(const Json& value) {
  return value.is_object() && count_of(value, {"@value", "@list", "@set"}) == 0;
}

bool is_graph(const Json& value) {
  return value.contains("@graph") && count_of(value, {"@graph", "@id", "@index"}) == value.size();
}

bool expands_to(const Context& context, std::string_view key, std::string_view keyword) {
  const TermDefinition* term = context.find(key);
  return key == keyword || (term != nullptr && term->iri == keyword);
}

bool has_keyword(const Context& context, const Json& object, std::string_view keyword) {
  return std::ranges::any_of(entries_of(object),
                             [&](const auto& each) { return expands_to(context, each.first, keyword); });
}

void add_reversed(Json& node, const std::string& property, Json items) {
  if (!std::ranges::all_of(items_of(items), is_node)) throw Error("invalid reverse property value");
  add(node["@reverse"][property], std::move(items));
}

Json expand_value(const Context& context, std::string_view property, const Json& value) {
  const TermDefinition* term = context.find(property);
  const std::string_view type = term != nullptr ? std::string_view(term->type) : "";
  if (value.is_string() && (type == "@id" || type == "@vocab")) {
    const RelativeTo relative_to = type == "@id" ? RelativeTo::Base : RelativeTo::VocabularyOrBase;
    return object_with("@id", json_of(expand_iri(context, text_of(value), relative_to)));
  }
  Json result = object_with("@value", value);
  if (!type.empty() && !type.starts_with('@')) {
    result["@type"] = type;
  } else if (value.is_string()) {
    Json language = term != nullptr && term->language ? *term->language : json_of(context.language);
    if (!language.is_null()) result["@language"] = std::move(language);
  }
  return result;
}

Json expand_language_map(const Context& context, const Json& map) {
  Json result = Json::array();
  for (const auto& [language, values] : entries_of(map)) {
    for (const Json& value : items_of(values)) {
      if (value.is_null()) continue;
      if (!value.is_string()) throw Error("invalid language map value");
      result.push_back(object_with("@value", value));
      if (!expands_to(context, language, "@none")) result.back()["@language"] = language;
    }
  }
  return result;
}

/// Null for a value object that says nothing.
Json checked_value(Json result) {
  const Json* type = entry(result, "@type");
  if (count_of(result, {"@direction", "@index", "@language", "@type", "@value"}) != result.size() ||
      (type != nullptr && count_of(result, {"@direction", "@language"}) != 0))
    throw Error("invalid value object");
  const Json& value = result["@value"];
  if (value.is_null()) return nullptr;
  if (!value.is_string() && result.contains("@language")) throw Error("invalid language-tagged value");
  if (type != nullptr && *type != "@json" && !(type->is_string() && is_well_formed_iri(text_of(*type))))
    throw Error("invalid typed value");
  return result;
}

Json checked(Json result, bool is_at_top) {
  if (result.contains("@value")) {
    result = checked_value(std::move(result));
  } else if (count_of(result, {"@set", "@list"}) != 0) {
    if (result.size() != 1 + count_of(result, {"@index"})) throw Error("invalid set or list object");
    if (result.contains("@set")) return std::move(result["@set"]);
  }
  if (result.size() == 1 && result.contains("@language")) return nullptr;
  if (is_at_top && (!is_node(result) || result.size() == count_of(result, {"@id"}))) return nullptr;
  return result;
}

class Expander {
 public:
  explicit Expander(ContextProcessor& contexts) : contexts_(contexts) {}

  Json expand(const SharedContext& context, Property property, const Json& element,
              bool is_from_map = false) {
    budget_.check_stack();
    budget_.tick(8);
    if (element.is_null()) return nullptr;
    const TermDefinition* term = property ? context->find(*property) : nullptr;
    if (element.is_object())
      return within(element, [&] { return expand_object(context, property, element, is_from_map); });
    if (!element.is_array()) {
      if (is_at_top(property)) return nullptr;
      return expand_value(*contexts_.with_scoped(context, term, Scope::Property), *property, element);
    }
    Json result = Json::array();
    for (const Json& item : element) {
      Json expanded = expand(context, property, item, is_from_map);
      const bool is_inner_list = term != nullptr && term->containers.list && expanded.is_array();
      add(result, is_inner_list ? object_with("@list", std::move(expanded)) : std::move(expanded));
    }
    return result;
  }

 private:
  /// What the entries of one object are expanded with, and into.
  struct Frame {
    SharedContext context;
    SharedContext context_of_types;
    Property property;
    bool is_json;
    Json& result;
  };

  static bool is_at_top(Property property) { return !property || property == "@graph"; }

  Json expand_object(const SharedContext& outer, Property property, const Json& element, bool is_from_map) {
    SharedContext context = outer;
    if (outer->previous && !is_from_map && !has_keyword(*outer, element, "@value") &&
        !(element.size() == 1 && has_keyword(*outer, element, "@id")))
      context = outer->previous;
    context = contexts_.with_scoped(context, property ? outer->find(*property) : nullptr, Scope::Property);
    if (const Json* embedded = entry(element, "@context"))
      context = contexts_.with_embedded(context, *embedded);
    Json result = Json::object();
    expand_entries(with_types({context, context, property, false, result}, element), element);
    return checked(std::move(result), is_at_top(property));
  }

  Frame with_types(Frame frame, const Json& element) {
    for (const auto& [key, value] : entries_of(element)) {
      if (!expands_to(*frame.context, key, "@type")) continue;
      std::set<std::string_view> types;
      for (const Json& type : items_of(value)) {
        if (type.is_string()) types.insert(text_of(type));
      }
      for (const std::string_view type : types) {
        frame.context = contexts_.with_scoped(frame.context, frame.context_of_types->find(type), Scope::Type);
        frame.is_json = expands_to(*frame.context_of_types, type, "@json");
      }
    }
    return frame;
  }

  void expand_entries(const Frame& frame, const Json& element) {
    for (const auto& each : entries_of(element)) {
      const std::string& key = each.first;
      const Iri expanded = expand_iri(*frame.context, key, RelativeTo::Vocabulary);
      if (!expanded || key == "@context") continue;
      within(each.second, [&] {
        if (is_keyword(*expanded)) {
          if (frame.property == "@reverse") throw Error("invalid reverse property map");
          expanded == "@nest" ? expand_nest(frame, key, each.second)
                              : expand_keyword(frame, *expanded, each.second);
        } else if (expanded->find(':') != std::string::npos) {
          expand_property(frame, key, *expanded, each.second);
        }
      });
    }
  }

  void expand_nest(const Frame& outer, const std::string& key, const Json& values) {
    budget_.check_stack();
    const SharedContext context =
        contexts_.with_scoped(outer.context, outer.context->find(key), Scope::Property);
    for (const Json& nested : items_of(values)) {
      if (!nested.is_object() || has_keyword(*context, nested, "@value")) throw Error("invalid @nest value");
      expand_entries({context, outer.context_of_types, key, outer.is_json, outer.result}, nested);
    }
  }

  void expand_keyword(const Frame& frame, const std::string& keyword, const Json& value) {
    Json& result = frame.result;
    if (result.contains(keyword) && keyword != "@included" && keyword != "@type" && keyword != "@reverse")
      throw Error("colliding keywords: " + keyword);
    const auto string = [&](const char* error) -> const Json& {
      return value.is_string() ? value : throw Error(error);
    };
    if (keyword == "@id") {
      result[keyword] =
          json_of(expand_iri(*frame.context, text_of(string("invalid @id value")), RelativeTo::Base));
    } else if (keyword == "@type") {
      expand_types(frame, value);
    } else if (keyword == "@graph") {
      result[keyword] = as_array(expand(frame.context, "@graph", value));
    } else if (keyword == "@included") {
      // With a property, what is no node stays to be refused.
      Json nodes = as_array(expand(frame.context, "@included", value));
      if (!std::ranges::all_of(items_of(nodes), is_node)) throw Error("invalid @included value");
      add(result[keyword], std::move(nodes));
    } else if (keyword == "@value") {
      if (!frame.is_json && value.is_structured()) throw Error("invalid value object value");
      result[keyword] = frame.is_json ? Json(canonical_text(value)) : value;
    } else if (keyword == "@language") {
      result[keyword] = string("invalid language-tagged string");
    } else if (keyword == "@direction") {
      result[keyword] = is_direction(value) ? value : throw Error("invalid base direction");
    } else if (keyword == "@index") {
      result[keyword] = string("invalid @index value");
    } else if (keyword == "@list" && !is_at_top(frame.property)) {
      result[keyword] = as_array(expand(frame.context, frame.property, value));
    } else if (keyword == "@set") {
      result[keyword] = expand(frame.context, frame.property, value);
    } else if (keyword == "@reverse") {
      expand_reverse(frame, value);
    }
  }

  /// The type of a value object must be one string, so a single one stays so.
  static void expand_types(const Frame& frame, const Json& value) {
    Json& types = frame.result["@type"];
    if (value.is_array() || !types.is_null()) types = as_array(std::move(types));
    for (const Json& type : items_of(value)) {
      if (!type.is_string()) throw Error("invalid type value");
      Json iri = json_of(expand_iri(*frame.context_of_types, text_of(type), RelativeTo::VocabularyOrBase));
      types.is_array() ? types.push_back(std::move(iri)) : types.swap(iri);
    }
  }

  void expand_reverse(const Frame& frame, const Json& value) {
    if (!value.is_object()) throw Error("invalid @reverse value");
    Json expanded = expand(frame.context, "@reverse", value);
    for (auto& [property, items] : expanded.get_ref<Json::object_t&>()) {
      if (property != "@reverse") {
        add_reversed(frame.result, property, std::move(items));
        continue;
      }
      for (auto& [forward, objects] : items.get_ref<Json::object_t&>())
        add(frame.result[forward], std::move(objects));
    }
  }

  void expand_property(const Frame& frame, const std::string& key, const std::string& iri,
                       const Json& value) {
    const TermDefinition* term = frame.context->find(key);
    const Containers containers = term != nullptr ? term->containers : Containers{};
    Json expanded;
    if (term != nullptr && term->type == "@json") {
      expanded = {{"@value", canonical_text(value)}, {"@type", "@json"}};
    } else if (containers.language && value.is_object()) {
      expanded = expand_language_map(*frame.context, value);
    } else if ((containers.index || containers.type || containers.id) && value.is_object()) {
      expanded = expand_map(frame.context, key, *term, value);
    } else {
      expanded = expand(frame.context, key, value);
    }
    if (expanded.is_null()) return;
    if (containers.list && !expanded.contains("@list"))
      expanded = object_with("@list", as_array(std::move(expanded)));
    expanded = as_array(std::move(expanded));
    if (containers.graph && !containers.id && !containers.index) {
      for (Json& item : expanded) item = object_with("@graph", as_array(std::move(item)));
    }
    term != nullptr && term->is_reverse ? add_reversed(frame.result, iri, std::move(expanded))
                                        : add(frame.result[iri], std::move(expanded));
  }

  Json expand_map(const SharedContext& context, const std::string& key, const TermDefinition& term,
                  const Json& map) {
    Json result = Json::array();
    for (const auto& [index, values] : entries_of(map)) {
      SharedContext inner = !term.containers.index && context->previous ? context->previous : context;
      if (term.containers.type) inner = contexts_.with_scoped(inner, inner->find(index), Scope::TypeMap);
      for (Json& item : as_array(expand(inner, key, values, true))) {
        if (term.containers.graph && !is_graph(item)) item = object_with("@graph", as_array(std::move(item)));
        if (!expands_to(*context, index, "@none")) add_index(*context, term, index, item);
        result.push_back(std::move(item));
      }
    }
    return result;
  }

  static void add_index(const Context& context, const TermDefinition& term, const std::string& index,
                        Json& item) {
    if (term.index) {
      if (item.contains("@value"))
        throw Error("invalid value object: it cannot have the property of an index");
      const Iri property = expand_iri(context, *term.index, RelativeTo::Vocabulary);
      if (property && !is_keyword(*property)) add(item[*property], expand_value(context, *term.index, index));
    } else if (term.containers.id && !item.contains("@id")) {
      item["@id"] = json_of(expand_iri(context, index, RelativeTo::Base));
    } else if (term.containers.type && is_node(item)) {
      item["@type"] = as_array(std::move(item["@type"]));
      add(item["@type"], json_of(expand_iri(context, index, RelativeTo::VocabularyOrBase)));
    }
  }

  ContextProcessor& contexts_;
  Budget& budget_ = current_budget();
};

}  // namespace

void expand(const Json& document, ContextProcessor& contexts, absl::FunctionRef<void(const Json&)> sink) {
  Expander expander(contexts);
  SharedContext context = contexts.initial();
  const Json* top = &document;
  // The usual shape of a large document is taken apart, so that it is never expanded as a whole.
  if (document.size() == 2 && document.contains("@context") && document.contains("@graph")) {
    context = contexts.with_embedded(context, document["@context"]);
    top = &document["@graph"];
  }
  for (const Json& item : items_of(*top)) {
    Json result = expander.expand(context, std::nullopt, item);
    const bool is_wrapper = &item == &document && result.size() == 1 && result.contains("@graph");
    for (const Json& node : as_array(std::move(is_wrapper ? result["@graph"] : result))) sink(node);
  }
}

}  // namespace rasqal_ext::documents::jsonld
