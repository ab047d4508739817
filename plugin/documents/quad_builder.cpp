#include "plugin/documents/quad_builder.h"

#include <algorithm>
#include <ranges>

#include "datatypes/vocabulary.h"

namespace rasqal_ext::documents {

TermId QuadBuilder::subject_iri(std::string_view text) {
  if (last_subject_ == no_term || last_subject_iri_ != text) last_subject_ = iri(last_subject_iri_ = text);
  return last_subject_;
}

TermId QuadBuilder::literal(std::string_view lexical, std::string_view datatype, std::string_view language) {
  if (!language.empty()) return sink_.intern(Value::lang_string(lexical, language));
  return datatype.empty() ? sink_.intern(Kind::String, lexical)
                          : sink_.intern(Value::literal(lexical, datatype));
}

void QuadBuilder::add(const Triple& triple, TermId graph) {
  budget_.tick(8);
  sink_.add({triple, graph != no_context ? graph : default_graph_});
}

TermId QuadBuilder::add_list(const std::vector<TermId>& items, TermId graph) {
  TermId list = iri(ns::rdf("nil"));
  const TermId first = iri(ns::rdf("first"));
  const TermId rest = iri(ns::rdf("rest"));
  for (const TermId item : std::views::reverse(items)) {
    const TermId cell = new_blank();
    if (item != no_term) add({cell, first, item}, graph);
    add({cell, rest, std::exchange(list, cell)}, graph);
  }
  return list;
}

void QuadBuilder::declare_prefix(std::string_view name, std::string_view namespace_iri) {
  add_prefix(prefixes, name, namespace_iri);
}

std::vector<Triple> flattened(Quads quads) {
  std::vector<Triple> all = std::move(quads[no_context]);
  quads.erase(no_context);
  for (const auto& [name, triples] : quads) all.insert(all.end(), triples.begin(), triples.end());
  return all;
}

void add_prefix(Prefixes& prefixes, std::string_view name, std::string_view namespace_iri) {
  constexpr std::size_t most_prefixes = 256;
  if (prefixes.size() < most_prefixes &&
      std::ranges::count(prefixes, name, &Prefixes::value_type::first) == 0)
    prefixes.emplace_back(name, namespace_iri);
}

}  // namespace rasqal_ext::documents
