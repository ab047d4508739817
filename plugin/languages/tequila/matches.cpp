#include "plugin/languages/tequila/matches.h"

#include <utility>

namespace rasqal_ext::languages::tequila {
namespace {

constexpr std::size_t first_batch = 64;
constexpr std::size_t growth = 16;

}  // namespace

Matches::Matches(std::shared_ptr<Triplets> source, const Triple& pattern, RecursionGuard& guard)
    : source_(std::move(source)), pattern_(pattern), guard_(guard) {
  fetch_until(first_batch);
}

Triple Matches::take() {
  const Triple triplet = fetched_[taken_++];
  if (at_end() && !is_complete_) fetch_until(taken_ * growth);
  return triplet;
}

void Matches::fetch_until(std::size_t count) {
  // A store need not answer in the same order twice, so counting off the earlier matches would not do.
  const absl::flat_hash_set<Triple> earlier(fetched_.begin(), fetched_.end());
  is_complete_ = source_->match(pattern_, [&](const Triple& triplet, bool is_stored) {
    if (!earlier.empty() && earlier.contains(triplet)) return true;
    if (is_stored) guard_.note_read(triplet);
    fetched_.push_back(triplet);
    return fetched_.size() < count;
  });
}

}  // namespace rasqal_ext::languages::tequila
