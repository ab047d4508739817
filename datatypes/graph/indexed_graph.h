#pragma once

#include <utility>
#include <vector>

#include "datatypes/graph/triple_set.h"

namespace rasqal_ext {

/// A graph in memory that belongs to one run: a dt:graph, a loaded document or a source of Tequila's.
class IndexedGraph final : public Graph {
 public:
  IndexedGraph() = default;
  explicit IndexedGraph(std::vector<Triple> triples) : triples_(std::move(triples)) {}

  bool match(const Triple& pattern, TripleSink sink) override;
  double estimate(const Triple& pattern, unsigned also_bound) override {
    return triples_.estimate(pattern, also_bound);
  }
  std::size_t size() override { return triples_.size(); }
  void insert_all(std::vector<Triple> triples) override { triples_.insert(std::move(triples)); }
  void erase_all(std::vector<Triple> triples) override { triples_.erase(std::move(triples)); }

 private:
  TripleSet triples_;
  std::size_t layered_reads_ = 0;
};

}  // namespace rasqal_ext
