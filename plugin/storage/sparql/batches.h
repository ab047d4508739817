#pragma once

#include <absl/container/flat_hash_set.h>
#include <absl/functional/function_ref.h>

#include <vector>

#include "datatypes/graph/graph.h"

namespace rasqal_ext::storage::sparql {

/// Guesses for which terms one kind of lookup will be made next. Terms get their ids as they arrive, and
/// those of one reply are mostly looked up in turn, so it takes the ids that follow. Batches grow while the
/// guesses are used.
class Batches {
 public:
  /// For a lookup that needed no request.
  void note_use(TermId term) { used_ += unused_.erase(term); }
  /// For one that does: the term, and the likely ones of the ids below `end`. Empty if it is better sent
  /// alone.
  std::vector<TermId> starting_with(TermId term, TermId end, absl::FunctionRef<bool(TermId)> is_likely);
  /// The last one had too many matches.
  void shrink() { largest_ /= 2; }

 private:
  absl::flat_hash_set<TermId> unused_;
  std::size_t used_ = 0;
  std::size_t guessed_ = 0;
  std::size_t largest_ = 256;
};

}  // namespace rasqal_ext::storage::sparql
