#include "datatypes/graph/indexed_graph.h"

#include <absl/container/btree_map.h>
#include <absl/container/flat_hash_set.h>

#include <algorithm>
#include <cmath>

#include "datatypes/graph/sorted_triples.h"

namespace rasqal_ext {
namespace {

constexpr std::size_t fewest_changes_to_merge = 512;
/// Changes are merged in when the sorted triples are fewer than so many a change.
constexpr std::size_t sorted_per_change_when_writing = 4;
constexpr std::size_t sorted_per_change_when_reading = 16;
/// So many reads that pass through the changes count as one more change.
constexpr std::size_t reads_per_change = 16;
constexpr std::size_t most_counted_for_an_estimate = 256;

/// `turns` places to the left: subject first, predicate first or object first.
Triple rotated(const Triple& triple, std::size_t turns) {
  return {triple[turns % 3], triple[(turns + 1) % 3], triple[(turns + 2) % 3]};
}

/// Whether the sorted candidates are just the matches.
bool is_exact_run(const Triple& pattern) {
  return pattern[1] != no_term || pattern[0] == no_term || pattern[2] == no_term;
}

class Reading {
 public:
  explicit Reading(int& readers) : readers_(++readers) {}
  ~Reading() { --readers_; }
  Reading(const Reading&) = delete;
  Reading& operator=(const Reading&) = delete;

 private:
  int& readers_;
};

}  // namespace

/// The triples added since the last merge, in each rotation, and the sorted ones that are gone.
class IndexedGraph::Changes {
 public:
  bool add(const Triple& triple) {
    if (added_[0].contains(triple)) return false;
    ++clock_;
    try {
      for (std::size_t turns = 0; turns < 3; ++turns) added_[turns].emplace(rotated(triple, turns), clock_);
    } catch (...) {
      take_back(triple);
      throw;
    }
    return true;
  }

  bool take_back(const Triple& triple) {
    std::size_t erased_count = 0;
    for (std::size_t turns = 0; turns < 3; ++turns)
      erased_count += added_[turns].erase(rotated(triple, turns));
    return erased_count != 0;
  }

  /// Visits those added no later than `until`. The visitor may change the trees.
  bool visit(const Triple& pattern, std::uint64_t until,
             absl::FunctionRef<bool(const Triple&)> visitor) const {
    std::size_t turns = 0;
    while (turns < 3 && !(pattern[turns] != no_term && pattern[(turns + 2) % 3] == no_term)) ++turns;
    turns %= 3;
    const auto& tree = added_[turns];
    const Triple prefix = rotated(pattern, turns);
    for (auto entry = tree.lower_bound(prefix); entry != tree.end() && matches(prefix, entry->first);) {
      const Triple key = entry->first;
      const std::uint64_t clock = clock_;
      const std::size_t size = tree.size();
      if (entry->second <= until && !visitor(rotated(key, 3 - turns))) return false;
      entry = clock == clock_ && size == tree.size() ? std::next(entry) : tree.upper_bound(key);
    }
    return true;
  }

  std::uint64_t now() const { return clock_; }
  std::size_t added() const { return added_[0].size(); }

  absl::flat_hash_set<Triple> erased;
  std::size_t reads = 0;

 private:
  std::array<absl::btree_map<Triple, std::uint64_t>, 3> added_;
  std::uint64_t clock_ = 0;
};

IndexedGraph::IndexedGraph() : sorted_(std::make_unique<SortedTriples>()) {}
IndexedGraph::IndexedGraph(std::vector<Triple> triples)
    : sorted_(std::make_unique<SortedTriples>(std::move(triples))) {}
IndexedGraph::~IndexedGraph() = default;

bool IndexedGraph::match(const Triple& pattern, TripleSink sink) {
  if (changes_) {
    ++changes_->reads;
    merge_if_due(sorted_per_change_when_reading);
  }
  const Reading reading(readers_);
  if (changes_ || !is_exact_run(pattern)) return match_with_changes(pattern, sink);
  const std::span<const Triple> run = sorted_->candidates(pattern);
  return run.empty() || sink(run);
}

bool IndexedGraph::match_with_changes(const Triple& pattern, TripleSink sink) const {
  const std::uint64_t started = changes_ ? changes_->now() : 0;
  const std::span<const Triple> run = sorted_->candidates(pattern);
  if (changes_ && changes_->erased.empty() && is_exact_run(pattern)) {
    if (!run.empty() && !sink(run)) return false;
  } else {
    for (const Triple& triple : run) {
      if (!matches(pattern, triple) || (changes_ && changes_->erased.contains(triple))) continue;
      if (!sink({&triple, 1})) return false;
    }
  }
  return !changes_ ||
         changes_->visit(pattern, started, [&](const Triple& triple) { return sink({&triple, 1}); });
}

double IndexedGraph::estimate(const Triple& pattern, unsigned also_bound) {
  std::size_t added = 0;
  if (changes_ && !changes_->visit(pattern, changes_->now(),
                                   [&](const Triple&) { return ++added < most_counted_for_an_estimate; })) {
    added = std::max(added, changes_->added() / 8);
  }
  const std::size_t sorted = sorted_->candidates(pattern).size();
  const auto total = static_cast<double>(sorted + added);
  double rows = total;
  for (std::size_t position = 0; position < 3; ++position) {
    if ((also_bound >> position & 1U) == 0) continue;
    const double values =
        sorted > added ? static_cast<double>(sorted_->distinct(position, pattern[1])) : std::pow(total, 0.75);
    rows /= std::max(values, 1.0);
  }
  return rows;
}

bool IndexedGraph::is_sorted_in(const Triple& triple) const { return !sorted_->candidates(triple).empty(); }

bool IndexedGraph::insert(const Triple& triple) {
  merge_if_due(sorted_per_change_when_writing);
  if (is_sorted_in(triple)) return changes_ && changes_->erased.erase(triple) != 0;
  return changes().add(triple);
}

bool IndexedGraph::erase(const Triple& triple) {
  merge_if_due(sorted_per_change_when_writing);
  if (is_sorted_in(triple)) return changes().erased.insert(triple).second;
  return changes_ && changes_->take_back(triple);
}

std::size_t IndexedGraph::size() {
  return sorted_->all().size() + (changes_ ? changes_->added() - changes_->erased.size() : 0);
}

void IndexedGraph::insert_all(std::vector<Triple> triples) {
  if (readers_ == 0 && triples.size() * sorted_per_change_when_writing > size()) {
    merge(std::move(triples));
    return;
  }
  for (const Triple& triple : triples) insert(triple);
}

IndexedGraph::Changes& IndexedGraph::changes() {
  if (!changes_) changes_ = std::make_unique<Changes>();
  return *changes_;
}

void IndexedGraph::merge_if_due(std::size_t sorted_per_change) {
  if (!changes_ || readers_ != 0) return;
  const std::size_t count = changes_->added() + changes_->erased.size() + changes_->reads / reads_per_change;
  if (count >= fewest_changes_to_merge && count * sorted_per_change > sorted_->all().size()) merge({});
}

void IndexedGraph::merge(std::vector<Triple> more) {
  more.reserve(more.size() + size());
  match_with_changes({}, [&](std::span<const Triple> triples) {
    more.insert(more.end(), triples.begin(), triples.end());
    return true;
  });
  sorted_ = std::make_unique<SortedTriples>(std::move(more));
  changes_.reset();
}

}  // namespace rasqal_ext
