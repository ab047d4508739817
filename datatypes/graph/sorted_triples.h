#pragma once

#include <absl/container/flat_hash_map.h>

#include <cstdint>
#include <span>
#include <vector>

#include "datatypes/graph/graph.h"

namespace rasqal_ext {

/// Triples that never change, in three orders, with the statistics that planning needs.
class SortedTriples {
 public:
  SortedTriples() = default;
  /// Duplicates are dropped.
  explicit SortedTriples(std::vector<Triple> triples);

  std::span<const Triple> all() const { return by_subject_.triples; }
  /// Exactly the matches, unless the pattern is `s ? o`: then a run that holds them all.
  std::span<const Triple> candidates(const Triple& pattern) const;
  /// How many values `position` takes among the triples of `predicate`, or of all for `no_term`.
  std::size_t distinct(std::size_t position, TermId predicate) const;

 private:
  struct Order {
    std::vector<Triple> triples;
    /// Where each term's run starts. Empty when the graph has too few of the dictionary's terms.
    std::vector<std::uint32_t> starts;

    template <std::size_t position>
    std::span<const Triple> run_of(TermId term) const;
  };
  struct Counts {
    std::size_t subjects = 0;
    std::size_t objects = 0;
  };

  static Order stable_order(std::span<const Triple> triples, std::size_t position);
  void count_distinct();

  Order by_subject_;    ///< subject, predicate, object
  Order by_predicate_;  ///< predicate, subject, object
  Order by_object_;     ///< object, predicate, subject
  absl::flat_hash_map<TermId, Counts> of_predicate_;
  Counts overall_;
};

}  // namespace rasqal_ext
