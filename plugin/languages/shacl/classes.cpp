#include "plugin/languages/shacl/classes.h"

#include <algorithm>

#include "datatypes/limits/current_query.h"
#include "datatypes/vocabulary.h"

namespace rasqal_ext::languages::shacl {
namespace {

syntax::Path to_subclasses() {
  using Step = syntax::Path::Step;
  const syntax::Path up{Step::Link, Value::iri(ns::rdfs("subClassOf"))};
  return {Step::ZeroOrMore, {}, {{Step::Inverse, {}, {up}}}};
}

}  // namespace

Classes::Classes(Graph& graph, Dictionary& terms)
    : graph_(graph),
      type_(terms.intern(Kind::Iri, ns::rdf("type"))),
      subclasses_(engine::path_ends(to_subclasses(), terms)) {}

const absl::flat_hash_set<TermId>& Classes::with_subclasses(TermId of_class) {
  absl::flat_hash_set<TermId>& classes = known_[of_class];
  if (classes.empty()) {
    const engine::Nodes found = subclasses_(graph_, of_class);
    classes.insert(found.begin(), found.end());
  }
  return classes;
}

bool Classes::is_instance(TermId node, TermId of_class) {
  return !graph_.for_each({node, type_, no_term}, [&](const Triple& triple) {
    return triple[2] != of_class && !with_subclasses(of_class).contains(triple[2]);
  });
}

void Classes::add_instances(TermId of_class, std::vector<TermId>& instances) {
  for (const TermId each : with_subclasses(of_class))
    add_matches(graph_, {no_term, type_, each}, 0, instances);
}

void add_matches(Graph& graph, const Triple& pattern, std::size_t position, std::vector<TermId>& nodes) {
  Budget& budget = current_budget();
  graph.for_each(pattern, [&](const Triple& triple) {
    budget.tick();
    nodes.push_back(triple[position]);
    return true;
  });
}

void drop_repeats(std::vector<TermId>& nodes) {
  if (!std::ranges::is_sorted(nodes)) std::ranges::sort(nodes);
  nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
}

}  // namespace rasqal_ext::languages::shacl
