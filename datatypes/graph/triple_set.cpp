#include "datatypes/graph/triple_set.h"

#include <absl/container/flat_hash_map.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "datatypes/failure.h"

namespace rasqal_ext {
namespace {

/// A layer is more than so many times as large as the one above it.
constexpr std::size_t layer_ratio = 8;
constexpr std::size_t fewest_reads_to_flatten = 4096;

/// How many different terms stand in each position, for the planner.
class Statistics {
 public:
  explicit Statistics(const SortedTriples& triples) {
    count(triples.by_subject(), 0, &Counts::subjects);
    count(triples.by_object(), 2, &Counts::objects);
  }

  /// Among the triples of `predicate`, or of all for `no_term`.
  std::size_t distinct(std::size_t position, TermId predicate) const {
    if (position == 1) return of_predicate_.size();
    const auto found = of_predicate_.find(predicate);
    const Counts& counts = found == of_predicate_.end() ? overall_ : found->second;
    return position == 0 ? counts.subjects : counts.objects;
  }

 private:
  struct Counts {
    std::size_t subjects = 0;
    std::size_t objects = 0;
  };

  void count(std::span<const Triple> sorted, std::size_t position, std::size_t Counts::* counter) {
    Triple last{};
    for (const Triple& triple : sorted) {
      const bool new_term = triple[position] != last[position];
      if (new_term) ++(overall_.*counter);
      if (new_term || triple[1] != last[1]) ++(of_predicate_[triple[1]].*counter);
      last = triple;
    }
  }

  absl::flat_hash_map<TermId, Counts> of_predicate_;
  Counts overall_;
};

}  // namespace

/// The layers below have none of `added`, and all of `removed`.
struct TripleSet::Layer {
  std::size_t weight() const { return added.size() + removed.size(); }

  /// Merges it downwards, as far as the ratio asks or else to the bottom, and gives the new top.
  std::shared_ptr<const Layer> settled(bool to_the_bottom) && {
    while (below && (to_the_bottom || weight() * layer_ratio >= below->weight())) {
      *this = {below->below, SortedTriples({below->added, removed}, {added, below->removed}),
               SortedTriples({below->removed, added}, {removed, below->added})};
    }
    if (weight() == 0) return std::move(below);
    size = (below ? below->size : 0) + added.size() - removed.size();
    if (!below) {
      check_invariant(removed.size() == 0, "only what a set has is removed from it");
      statistics = std::make_unique<Statistics>(added);
    }
    return std::make_shared<const Layer>(std::move(*this));
  }

  bool match(const Triple& pattern, TripleSink sink) const {
    return (!below || match_below(pattern, sink)) && added.match(pattern, sink);
  }

  bool match_below(const Triple& pattern, TripleSink sink) const {
    if (removed.size() == 0 || removed.candidates(pattern).empty()) return below->match(pattern, sink);
    return below->match(pattern, one_by_one([&](const Triple& triple) {
                          return !removed.candidates(triple).empty() || sink({&triple, 1});
                        }));
  }

  std::shared_ptr<const Layer> below;
  SortedTriples added;
  SortedTriples removed;
  std::size_t size = 0;                    ///< of the set, from here down
  std::unique_ptr<Statistics> statistics;  ///< of the lowest layer only
};

TripleSet::TripleSet(std::vector<Triple> triples) { insert(std::move(triples)); }

std::size_t TripleSet::size() const { return top_ ? top_->size : 0; }

bool TripleSet::contains(const Triple& triple) const {
  for (const Layer* layer = top_.get(); layer != nullptr; layer = layer->below.get()) {
    if (!layer->added.candidates(triple).empty()) return true;
    if (layer->removed.size() != 0 && !layer->removed.candidates(triple).empty()) return false;
  }
  return false;
}

bool TripleSet::match(const Triple& pattern, TripleSink sink) const {
  return !top_ || top_->match(pattern, sink);
}

double TripleSet::estimate(const Triple& pattern, unsigned also_bound) const {
  if (!top_) return 0;
  const Layer* lowest = top_.get();
  std::size_t recent = 0;
  for (; lowest->below; lowest = lowest->below.get()) recent += lowest->added.candidates(pattern).size();
  const std::size_t counted = lowest->added.candidates(pattern).size();
  const auto total = static_cast<double>(counted + recent);
  double rows = total;
  for (std::size_t position = 0; position < 3; ++position) {
    if ((also_bound >> position & 1U) == 0) continue;
    const double values = counted > recent
                              ? static_cast<double>(lowest->statistics->distinct(position, pattern[1]))
                              : std::pow(total, 0.75);
    rows /= std::max(values, 1.0);
  }
  return rows;
}

std::vector<Triple> TripleSet::all() const {
  std::vector<Triple> triples;
  triples.reserve(size());
  match({}, appending_to(triples));
  return triples;
}

void TripleSet::insert(std::vector<Triple> triples) {
  if (top_) std::erase_if(triples, [&](const Triple& triple) { return contains(triple); });
  if (!triples.empty())
    top_ = Layer{.below = top_, .added = SortedTriples(std::move(triples))}.settled(false);
}

void TripleSet::erase(std::vector<Triple> triples) {
  std::erase_if(triples, [&](const Triple& triple) { return !contains(triple); });
  if (!triples.empty())
    top_ = Layer{.below = top_, .removed = SortedTriples(std::move(triples))}.settled(false);
}

bool TripleSet::is_layered() const { return top_ && top_->below; }

const SortedTriples* TripleSet::flat() const { return top_ && !top_->below ? &top_->added : nullptr; }

bool TripleSet::repays_flattening(std::size_t reads) const {
  return is_layered() && reads >= fewest_reads_to_flatten && reads > size() / 2;
}

void TripleSet::flatten() {
  if (is_layered()) top_ = Layer{.below = top_}.settled(true);
}

}  // namespace rasqal_ext
