#include "plugin/storage/sparql/batches.h"

#include <algorithm>

namespace rasqal_ext::storage::sparql {
namespace {

constexpr std::size_t guesses_per_use = 4;
/// A batch costs two requests, so wrong guesses must not lead to one too often.
constexpr std::size_t least_allowance = 32;
constexpr std::size_t smallest_batch = 4;
/// A reply has other columns too.
constexpr std::size_t ids_per_guess = 8;

}  // namespace

std::vector<TermId> Batches::starting_with(TermId term, TermId end,
                                           absl::FunctionRef<bool(TermId)> is_likely) {
  const std::size_t allowance = (guesses_per_use * ++used_) - guessed_;
  if (allowance < least_allowance) return {};
  const std::size_t size = std::min(allowance, largest_);
  std::vector<TermId> batch{term};
  for (TermId next = term + 1; next < end && next - term < ids_per_guess * size && batch.size() < size;
       ++next) {
    if (is_likely(next)) batch.push_back(next);
  }
  if (batch.size() < smallest_batch) return {};
  guessed_ += std::max(batch.size(), least_allowance);
  unused_.insert(batch.begin() + 1, batch.end());
  return batch;
}

}  // namespace rasqal_ext::storage::sparql
