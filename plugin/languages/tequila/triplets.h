#pragma once

#include <absl/container/flat_hash_set.h>
#include <absl/functional/function_ref.h>

#include <memory>
#include <vector>

#include "datatypes/graph/indexed_graph.h"

namespace rasqal_ext::languages::tequila {

/// A set of triplets: the result of a `get`, or a data source. It refers to whole graphs of the
/// dataset, and lists the rest. It is filled first and matched afterwards.
class Triplets {
 public:
  /// `is_stored` says that the triplet comes straight from the dataset. Returns false to stop.
  using Visitor = absl::FunctionRef<bool(const Triple& triplet, bool is_stored)>;

  void add(const Triple& triplet);
  void add(const std::shared_ptr<Graph>& graph);
  void add(const Triplets& other);
  /// Leaves `other` in no particular state. Results that nest deeply are not copied at each level.
  void take_from(Triplets& other);

  /// Visits each match once. False when the visitor stopped it.
  bool match(const Triple& pattern, Visitor visit);

 private:
  bool match_listed(const Triple& pattern, absl::FunctionRef<bool(const Triple&)> visit);

  std::vector<std::shared_ptr<Graph>> graphs_;
  std::vector<Triple> listed_;
  absl::flat_hash_set<Triple> known_;
  std::unique_ptr<IndexedGraph> index_;
  std::size_t scans_ = 0;
};

}  // namespace rasqal_ext::languages::tequila
