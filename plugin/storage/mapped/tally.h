#pragma once

#include <absl/container/flat_hash_map.h>

#include <span>

#include "plugin/storage/mapped/entries.h"

namespace rasqal_ext::storage::mapped {

/// What blocks of one graph add to its statistics. Each block counts by itself, so one that is rewritten is
/// taken away exactly.
class Tally {
 public:
  void count(Table table, const Triple& start, std::span<const Triple> triples, int sign);
  /// Adds it to what is stored.
  void write(LmdbTransaction& transaction, TermId graph) const;
  /// For a tally of all the graph's blocks.
  bool equals_stored(LmdbTransaction& transaction, TermId graph) const;

 private:
  Statistics whole_;
  absl::flat_hash_map<TermId, Statistics> of_predicate_;
};

}  // namespace rasqal_ext::storage::mapped
