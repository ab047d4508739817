#include "ldscript/values/graph_value.h"

#include "datatypes/graph/indexed_graph.h"
#include "datatypes/limits/current_query.h"
#include "ldscript/values/list_limits.h"

namespace rasqal_ext::ldscript {

std::vector<Triple> GraphValue::triples(const Triple& pattern) const {
  std::vector<Triple> found;
  graph->match(pattern, [&](std::span<const Triple> some) {
    current_budget().tick(std::ssize(some));
    found.insert(found.end(), some.begin(), some.end());
    return true;
  });
  return found;
}

std::vector<Value> GraphValue::match(const Triple& pattern) const {
  const std::vector<Triple> found = triples(pattern);
  require_list_size(found.size());
  std::vector<Value> values;
  values.reserve(found.size());
  Budget& budget = current_budget();
  const Value source = make_graph(graph, terms);
  for (const auto& [subject, predicate, object] : found) {
    budget.tick();
    values.push_back(make_triple(terms[subject], terms[predicate], terms[object], source));
  }
  return values;
}

void GraphValue::print_content(std::string& out) const {
  for (const Triple& triple : triples()) {
    for (const TermId term : triple) out.append(to_turtle(terms[term])).append(" ");
    out += ".\n";
    current_budget().require(&Limits::string_bytes, out.size());
  }
}

Value make_graph(std::vector<Triple> triples, Dictionary& terms) {
  return make_graph(std::make_shared<IndexedGraph>(std::move(triples)), terms);
}

}  // namespace rasqal_ext::ldscript
