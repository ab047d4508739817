#pragma once

#include <memory>
#include <vector>

#include "datatypes/graph/sorted_triples.h"

namespace rasqal_ext {

/// An indexed set of triples with the semantics of a value: a copy costs nothing, and changing one copy
/// leaves the others as they were, also while other threads read them.
///
/// It is a stack of layers that never change. The lowest has most of the triples. Each change is a new
/// layer, merged with those below until it is much smaller than the next. So a change costs O(log n)
/// amortised, and a read looks at O(log n) layers.
class TripleSet {
 public:
  TripleSet() = default;
  /// Duplicates are dropped, here and below.
  explicit TripleSet(std::vector<Triple> triples);

  bool empty() const { return top_ == nullptr; }
  std::size_t size() const;
  bool contains(const Triple& triple) const;
  /// As in Graph, but the sink must not change this copy.
  bool match(const Triple& pattern, TripleSink sink) const;
  bool has_match(const Triple& pattern) const {
    return !match(pattern, [](auto) { return false; });
  }
  double estimate(const Triple& pattern, unsigned also_bound) const;
  std::vector<Triple> all() const;

  void insert(std::vector<Triple> triples);
  void erase(std::vector<Triple> triples);

  bool is_layered() const;
  /// The triples, if they are all in one layer.
  const SortedTriples* flat() const;
  /// Whether so many reads have lost more time to the layers than `flatten` takes.
  bool repays_flattening(std::size_t reads) const;
  void flatten();

 private:
  struct Layer;

  std::shared_ptr<const Layer> top_;
};

}  // namespace rasqal_ext
