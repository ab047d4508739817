#include "plugin/documents/jsonld/term_definer.h"

#include <algorithm>
#include <array>
#include <tuple>
#include <utility>

#include "datatypes/iri.h"
#include "datatypes/limits/current_query.h"
#include "plugin/documents/text_reader.h"

namespace rasqal_ext::documents::jsonld {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;

bool is_resource(const Iri& iri) { return iri && (is_absolute_iri(*iri) || is_blank_identifier(*iri)); }

bool has_only(const Json& object, std::initializer_list<std::string_view> keys) {
  return std::ranges::all_of(entries_of(object),
                             [&](const auto& each) { return std::ranges::count(keys, each.first) != 0; });
}

bool is_reserved(const Json* iri) {
  return iri != nullptr && iri->is_string() && looks_like_keyword(text_of(*iri)) &&
         !is_keyword(text_of(*iri));
}

bool mean_the_same(const TermDefinition& a, const TermDefinition& b) {
  const auto parts = [](const TermDefinition& each) {
    return std::tie(each.iri, each.is_prefix, each.is_reverse, each.containers, each.type, each.index,
                    each.language, each.direction, each.nest);
  };
  return parts(a) == parts(b) && (a.context == b.context ||
                                  (a.context != nullptr && b.context != nullptr && *a.context == *b.context));
}

bool boolean(const Json& value, const char* error) {
  if (!value.is_boolean()) throw Error(error);
  return value.get<bool>();
}

Containers read_containers(const Json& value) {
  static constexpr auto names =
      std::to_array<std::pair<const char*, bool Containers::*>>({{"@graph", &Containers::graph},
                                                                 {"@id", &Containers::id},
                                                                 {"@index", &Containers::index},
                                                                 {"@language", &Containers::language},
                                                                 {"@list", &Containers::list},
                                                                 {"@set", &Containers::set},
                                                                 {"@type", &Containers::type}});
  Containers read;
  for (const Json& item : items_of(value)) {
    const auto* name = std::ranges::find_if(names, [&](const auto& each) { return item == each.first; });
    if (name == names.end()) throw Error("invalid container mapping");
    read.*name->second = true;
  }
  const auto maps = std::ranges::count(std::array{read.id, read.index, read.language, read.type}, true);
  if (maps > 1 || (read.list && items_of(value).size() > 1) || (read.graph && (read.language || read.type)))
    throw Error("invalid container mapping");
  return read;
}

}  // namespace

void TermDefiner::define(std::string_view term) {
  const auto found = local_.find(term);
  if (found == local_.end()) return;
  term = found->first;
  const auto [progress, is_new] = progress_.try_emplace(term, Progress::Begun);
  if (!is_new && progress->second == Progress::Done) return;
  current_budget().check_stack();
  current_budget().tick(16);
  within(*found->second, [&, is_cycle = !is_new] {
    if (is_cycle) throw Error("cyclic IRI mapping");
    std::shared_ptr<const TermDefinition> previous;
    if (auto old = active_.terms.extract(std::string(term))) previous = std::move(old.mapped());
    std::optional<TermDefinition> definition = create(term, *found->second);
    if (previous && previous->is_protected && !options_.overrides_protected) {
      if (!definition || !mean_the_same(*previous, *definition))
        throw Error("protected term redefinition of '" + excerpt(term) + "'");
      definition = *previous;
    }
    if (definition)
      active_.terms[std::string(term)] = std::make_shared<TermDefinition>(std::move(*definition));
  });
  progress_[term] = Progress::Done;
}

std::optional<TermDefinition> TermDefiner::create(std::string_view term, const Json& value) {
  if (term.empty()) throw Error("invalid term definition: the term is empty");
  if (is_keyword(term)) {
    const bool is_allowed = term == "@type" && value.is_object() && !value.empty() &&
                            has_only(value, {"@container", "@protected"}) &&
                            value.value("@container", Json("@set")) == "@set";
    if (!is_allowed) throw Error("keyword redefinition of " + std::string(term));
  } else if (looks_like_keyword(term)) {
    return std::nullopt;
  }
  if (!value.is_object() && !value.is_string() && !value.is_null()) throw Error("invalid term definition");

  TermDefinition definition{.is_protected = options_.protects};
  if (const Json* is_protected = entry(value, "@protected"))
    definition.is_protected = boolean(*is_protected, "invalid @protected value");
  if (const Json* type = entry(value, "@type")) read_type(*type, definition);
  const Json* id = value.is_object() ? entry(value, "@id") : &value;
  if (const Json* reverse = entry(value, "@reverse")) {
    if (id != nullptr || value.contains("@nest")) throw Error("invalid reverse property");
    if (reverse->is_string() && looks_like_keyword(text_of(*reverse))) return std::nullopt;
    read_reverse(value, definition);
  } else if (is_reserved(id)) {
    return std::nullopt;
  } else if (id != nullptr && !(id->is_string() && text_of(*id) == term)) {
    read_id(term, *id, value.is_string(), definition);
  } else {
    definition.iri = implied_iri(term);
  }
  if (value.is_object()) read_options(term, value, definition);
  return definition;
}

void TermDefiner::read_type(const Json& type, TermDefinition& definition) {
  definition.type = type.is_string() ? expand(text_of(type)).value_or("") : "";
  constexpr std::array keywords{"@id", "@json", "@none", "@vocab"};
  if (!is_absolute_iri(definition.type) && std::ranges::find(keywords, definition.type) == keywords.end())
    throw Error("invalid type mapping");
}

void TermDefiner::read_reverse(const Json& value, TermDefinition& definition) {
  const Json& reverse = value["@reverse"];
  if (reverse.is_string()) definition.iri = expand(text_of(reverse));
  if (!is_resource(definition.iri)) throw Error("invalid IRI mapping");
  const Json* container = entry(value, "@container");
  if (container != nullptr && *container != "@set" && *container != "@index" && !container->is_null())
    throw Error("invalid reverse property");
  definition.is_reverse = true;
}

void TermDefiner::read_id(std::string_view term, const Json& id, bool is_simple, TermDefinition& definition) {
  if (id.is_null()) return;
  if (!id.is_string()) throw Error("invalid IRI mapping");
  const Iri& iri = definition.iri = expand(text_of(id));
  if (!is_resource(iri) && !(iri && is_keyword(*iri)))
    throw Error("invalid IRI mapping: '" + excerpt(text_of(id)) + "' is no IRI");
  if (iri == "@context") throw Error("invalid keyword alias");
  if (term.find(':', 1) < term.size() - 1 || term.find('/') != nowhere) {
    progress_[term] = Progress::Done;
    if (expand(term) != iri) throw Error("invalid IRI mapping: the term is itself another IRI");
  }
  definition.is_prefix =
      is_simple && term.find_first_of(":/") == nowhere &&
      (std::string_view(":/?#[]@").find(iri->back()) != nowhere || is_blank_identifier(*iri));
}

Iri TermDefiner::implied_iri(std::string_view term) {
  if (const std::size_t colon = term.find(':', 1); colon != nowhere) {
    const std::string suffix(term.substr(colon + 1));
    if (is_blank_identifier(term) || suffix.starts_with("//")) return Iri(term);
    define(term.substr(0, colon));
    const TermDefinition* prefix = active_.find(term.substr(0, colon));
    return prefix != nullptr && prefix->iri ? *prefix->iri + suffix : Iri(term);
  }
  Iri iri = expand_iri(active_, term, RelativeTo::Vocabulary);
  if (term != "@type" && !is_resource(iri))
    throw Error("invalid IRI mapping: '" + excerpt(term) + "' has no @id, and there is no @vocab");
  return iri;
}

void TermDefiner::read_options(std::string_view term, const Json& value, TermDefinition& definition) {
  if (const Json* container = entry(value, "@container"); container != nullptr && !container->is_null())
    definition.containers = read_containers(*container);
  if (definition.containers.type) {
    if (definition.type.empty()) definition.type = "@id";
    if (definition.type != "@id" && definition.type != "@vocab") throw Error("invalid type mapping");
  }
  if (const Json* index = entry(value, "@index")) {
    if (!definition.containers.index || !index->is_string() ||
        !is_absolute_iri(expand(text_of(*index)).value_or("")))
      throw Error("invalid term definition: its @index");
    definition.index = text_of(*index);
  }
  if (const Json* scoped = entry(value, "@context")) {
    options_.validate(*scoped);
    definition.context = scoped;
    definition.base_url = options_.base_url;
  }
  if (const Json* language = entry(value, "@language"); language != nullptr && !value.contains("@type")) {
    if (!language->is_string() && !language->is_null()) throw Error("invalid language mapping");
    definition.language.emplace(*language);
  }
  if (const Json* direction = entry(value, "@direction"); direction != nullptr && !value.contains("@type")) {
    if (!is_direction(*direction) && !direction->is_null()) throw Error("invalid base direction");
    definition.direction.emplace(*direction);
  }
  if (const Json* nest = entry(value, "@nest")) {
    if (!nest->is_string() || (is_keyword(text_of(*nest)) && *nest != "@nest"))
      throw Error("invalid @nest value");
    definition.nest.emplace(*nest);
  }
  if (const Json* prefix = entry(value, "@prefix")) {
    if (term.find_first_of(":/") != nowhere)
      throw Error("invalid term definition: an IRI cannot be a prefix");
    definition.is_prefix = boolean(*prefix, "invalid @prefix value");
    if (definition.is_prefix && is_keyword(definition.iri.value_or("")))
      throw Error("invalid term definition: a keyword cannot be a prefix");
  }
  if (!has_only(value, {"@id", "@reverse", "@container", "@context", "@direction", "@index", "@language",
                        "@nest", "@prefix", "@protected", "@type"}))
    throw Error("invalid term definition: it has an unknown entry");
}

Iri TermDefiner::expand(std::string_view value) {
  return expand_iri(active_, value, RelativeTo::Vocabulary, [this](std::string_view term) { define(term); });
}

}  // namespace rasqal_ext::documents::jsonld
