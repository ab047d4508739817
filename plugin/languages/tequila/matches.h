#pragma once

#include <absl/container/inlined_vector.h>

#include <memory>

#include "plugin/languages/tequila/recursion_guard.h"
#include "plugin/languages/tequila/triplets.h"

namespace rasqal_ext::languages::tequila {

/// The matches of one triplet pattern, fetched in growing batches. Between batches it keeps nothing
/// open in the store, so any number of them can wait for backtracking.
class Matches {
 public:
  Matches(std::shared_ptr<Triplets> source, const Triple& pattern, RecursionGuard& guard);

  bool at_end() const { return taken_ == fetched_.size(); }
  Triple take();

 private:
  void fetch_until(std::size_t count);

  std::shared_ptr<Triplets> source_;
  Triple pattern_;
  RecursionGuard& guard_;
  absl::InlinedVector<Triple, 2> fetched_;
  std::size_t taken_ = 0;
  bool is_complete_ = false;
};

}  // namespace rasqal_ext::languages::tequila
