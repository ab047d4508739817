#pragma once

#include <memory>
#include <vector>

#include "datatypes/graph/graph.h"

namespace rasqal_ext {

class SortedTriples;

/// A graph in memory in which every pattern is a range of an index. It backs the `indexed`
/// storage, dt:graph and Tequila's sources.
///
/// Most triples lie in sorted arrays. Single changes go to small trees beside them, and are merged
/// in when they have grown to a share of the whole, or have slowed enough reads. So a change costs O(log n)
/// amortised.
class IndexedGraph final : public Graph {
 public:
  IndexedGraph();
  /// Faster than inserting one by one. Duplicates are dropped.
  explicit IndexedGraph(std::vector<Triple> triples);
  ~IndexedGraph() override;

  bool match(const Triple& pattern, TripleSink sink) override;
  double estimate(const Triple& pattern, unsigned also_bound) override;
  bool insert(const Triple& triple) override;
  bool erase(const Triple& triple) override;
  std::size_t size() override;

  void insert_all(std::vector<Triple> triples);

 private:
  class Changes;

  bool match_with_changes(const Triple& pattern, TripleSink sink) const;
  bool is_sorted_in(const Triple& triple) const;
  Changes& changes();
  void merge_if_due(std::size_t sorted_per_change);
  void merge(std::vector<Triple> more);

  std::unique_ptr<const SortedTriples> sorted_;
  std::unique_ptr<Changes> changes_;
  int readers_ = 0;
};

}  // namespace rasqal_ext
