#pragma once

#include <memory>
#include <string>
#include <vector>

#include "datatypes/container.h"
#include "datatypes/graph/dictionary.h"
#include "datatypes/graph/graph.h"

namespace rasqal_ext::ldscript {

/// A dt:graph: a graph, and the dictionary that numbers its terms.
class GraphValue final : public Container {
 public:
  GraphValue(std::shared_ptr<Graph> triples, Dictionary& dictionary)
      : graph(std::move(triples)), terms(dictionary) {}

  /// As dt:triple values.
  std::vector<Value> match(const Triple& pattern) const;
  std::vector<Triple> triples(const Triple& pattern = {}) const;

  std::shared_ptr<Graph> graph;
  Dictionary& terms;

 private:
  void print_content(std::string& out) const override;
};

inline Value make_graph(std::shared_ptr<Graph> graph, Dictionary& terms) {
  return Value::make<GraphValue>(Kind::Graph, std::move(graph), terms);
}
/// A new graph in memory.
Value make_graph(std::vector<Triple> triples, Dictionary& terms);
/// The graph inside a value of Kind::Graph.
inline const std::shared_ptr<Graph>& graph_of(const Value& value) { return value.object<GraphValue>().graph; }

}  // namespace rasqal_ext::ldscript
