#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "datatypes/graph/graph.h"

namespace rasqal_ext {

/// Triples that never change, in three orders, so that nearly every pattern is a range of one.
class SortedTriples {
 public:
  /// The triples of `kept` that `dropped` lacks.
  struct Difference {
    const SortedTriples& kept;
    const SortedTriples& dropped;
  };

  SortedTriples() = default;
  /// Duplicates are dropped.
  explicit SortedTriples(std::vector<Triple> triples);
  /// The union of two that share no triple, in linear time.
  SortedTriples(Difference first, Difference second);

  /// The two steps that make the orders. Both take linear time unless the ids are sparse.
  static std::vector<Triple> sorted_without_repeats(std::vector<Triple> triples);
  static std::vector<Triple> stably_sorted_by_first(std::span<const Triple> triples);

  std::size_t size() const { return by_subject_.triples.size(); }
  std::span<const Triple> by_subject() const { return by_subject_.triples; }
  std::span<const Triple> by_object() const { return by_object_.triples; }
  /// Exactly the matches, unless the pattern is `s ? o`: then a run that holds them all.
  std::span<const Triple> candidates(const Triple& pattern) const;
  bool match(const Triple& pattern, TripleSink sink) const;

 private:
  /// Sorted by the three positions in turn.
  template <std::size_t first, std::size_t second, std::size_t third>
  struct Order {
    /// The input is sorted by the other two positions, where that is wanted of the result.
    void sort_by_first(std::span<const Triple> input);
    void merge(const Order& a, const Order& not_a, const Order& b, const Order& not_b);
    void count_starts();
    std::span<const Triple> run_of(TermId term) const;

    std::vector<Triple> triples;
    /// Where each term's run starts. Empty when there are too few triples for so many ids.
    std::vector<std::uint32_t> starts;
  };

  Order<0, 1, 2> by_subject_;
  Order<1, 0, 2> by_predicate_;
  Order<2, 1, 0> by_object_;
};

}  // namespace rasqal_ext
