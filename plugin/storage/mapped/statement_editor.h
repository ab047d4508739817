#pragma once

#include <vector>

#include "plugin/storage/mapped/triple_block.h"

namespace rasqal_ext::storage::mapped {

/// Changes the statements of a store, with all that is derived from them. Either call may name statements for
/// which that changes nothing.
class StatementEditor {
 public:
  explicit StatementEditor(LmdbTransaction& transaction) : transaction_(transaction) {}

  void erase(Quads quads);
  void insert(Quads quads);
  /// Those terms of the erased statements that no statement has now, in order.
  std::vector<TermId> unused_terms();

 private:
  /// Gives the triples, which are sorted, if they are in the tree or else if they are not.
  std::vector<Triple> filtered(std::vector<Triple> triples, Tree tree, bool present);
  /// Sorts them, and keeps those for which the change makes a difference.
  std::vector<Triple> effective(std::vector<Triple> triples, Tree tree, bool inserts);
  void change_graph(TermId graph, std::vector<Triple> triples, bool inserts);
  void change_holders(std::vector<Triple> entries, bool inserts);
  std::vector<Triple> obsolete_holders(TermId graph, std::span<const Triple> erased);

  LmdbTransaction& transaction_;
  std::vector<TermId> erased_terms_;
};

}  // namespace rasqal_ext::storage::mapped
