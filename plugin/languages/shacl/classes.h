#pragma once

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include <vector>

#include "plugin/engine/paths.h"

namespace rasqal_ext::languages::shacl {

/// SHACL's instances in one graph: those of a class, and of its subclasses however far down.
class Classes {
 public:
  Classes(Graph& graph, Dictionary& terms);

  bool is_instance(TermId node, TermId of_class);
  /// An instance of several subclasses is added as often.
  void add_instances(TermId of_class, std::vector<TermId>& instances);

 private:
  const absl::flat_hash_set<TermId>& with_subclasses(TermId of_class);

  Graph& graph_;
  TermId type_;
  engine::PathEnds subclasses_;
  absl::flat_hash_map<TermId, absl::flat_hash_set<TermId>> known_;
};

/// Adds what stands at a position of each match.
void add_matches(Graph& graph, const Triple& pattern, std::size_t position, std::vector<TermId>& nodes);
/// Leaves each once, in the order of their ids.
void drop_repeats(std::vector<TermId>& nodes);

}  // namespace rasqal_ext::languages::shacl
