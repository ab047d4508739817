#pragma once

#include <absl/container/flat_hash_map.h>

#include "plugin/storage/mapped/tree_reader.h"

namespace rasqal_ext::storage::mapped {

/// One graph of one commit, in its three orders. The ids of its patterns are stored ones.
class MappedGraph {
 public:
  MappedGraph(BlockSource& source, TermId name, TermId end_of_ids);

  std::size_t size() const { return whole_.triples; }
  bool match(const Triple& pattern, TripleSink sink);
  double estimate(const Triple& pattern, unsigned also_bound);

 private:
  bool match_between(const Triple& pattern, TripleSink sink);
  std::size_t count(const Triple& pattern);
  Statistics statistics(TermId predicate);

  BlockSource& source_;
  TermId name_;
  Statistics whole_;
  TreeReader by_subject_, by_predicate_, by_object_;
  /// The planner asks for the same again and again.
  absl::flat_hash_map<Triple, std::size_t> long_counts_;
  absl::flat_hash_map<TermId, Statistics> of_predicate_;
};

}  // namespace rasqal_ext::storage::mapped
