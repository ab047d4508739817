#pragma once

#include <absl/container/flat_hash_set.h>

#include <cstdint>

#include "datatypes/graph/graph.h"
#include "datatypes/limits/budget.h"
#include "plugin/languages/tequila/syntax.h"

namespace rasqal_ext::languages::tequila {

/// Tells a long walk through the data from runaway recursion. Beyond the `recursion` limit, each
/// pattern in use may nest once more for each distinct term that has been read from the dataset.
/// So a collection of any length can be walked, while a cycle, which reads nothing new, ends soon.
class RecursionGuard {
 public:
  void note_read(const Triple& triplet) { terms_read_.insert(triplet.begin(), triplet.end()); }

  /// Throws a LimitExceeded that names the pattern.
  void admit(const Budget& budget, const Definition& used, std::uint64_t depth) {
    in_use_.insert(&used);
    const std::uint64_t earned = terms_read_.size() * in_use_.size();
    try {
      if (depth > earned) budget.require(&Limits::recursion, depth - earned);
      budget.check_stack();
    } catch (const LimitExceeded& limit) {
      throw LimitExceeded("in the pattern " + used.written_name + ", " + limit.what(), used.place, used.file);
    }
  }

 private:
  absl::flat_hash_set<TermId> terms_read_;
  absl::flat_hash_set<const Definition*> in_use_;
};

}  // namespace rasqal_ext::languages::tequila
