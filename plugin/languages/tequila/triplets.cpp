#include "plugin/languages/tequila/triplets.h"

#include <algorithm>
#include <span>
#include <utility>

#include "datatypes/limits/current_query.h"

namespace rasqal_ext::languages::tequila {
namespace {

/// So many triplets are scanned or copied faster than anything cleverer is set up.
constexpr std::size_t few = 32;
/// A source that is rebuilt at each level of a recursion is seldom read often enough to pay for an index.
constexpr std::size_t scans_before_indexing = 8;

}  // namespace

void Triplets::add(const Triple& triplet) {
  Budget& budget = current_budget();
  budget.tick();
  if (!known_.insert(triplet).second) return;
  budget.require(&Limits::list_items, known_.size());
  listed_.push_back(triplet);
}

void Triplets::add(const std::shared_ptr<Graph>& graph) {
  current_budget().tick(static_cast<std::int64_t>(graphs_.size()));
  if (std::ranges::find(graphs_, graph) == graphs_.end()) graphs_.push_back(graph);
}

void Triplets::add(const Triplets& other) {
  for (const std::shared_ptr<Graph>& graph : other.graphs_) add(graph);
  for (const Triple& triplet : other.listed_) add(triplet);
}

void Triplets::take_from(Triplets& other) {
  if (other.listed_.size() > listed_.size() + few) std::swap(*this, other);
  add(other);
}

bool Triplets::match(const Triple& pattern, Visitor visit) {
  Budget& budget = current_budget();
  std::size_t graphs_done = 0;
  const auto visit_new = [&](const Triple& triplet) {
    budget.tick(static_cast<std::int64_t>(graphs_done + 1));
    const auto holds_it = [&](const std::shared_ptr<Graph>& graph) { return graph->has_match(triplet); };
    return std::ranges::any_of(std::span(graphs_).first(graphs_done), holds_it) ||
           visit(triplet, graphs_done < graphs_.size());
  };
  for (; graphs_done < graphs_.size(); ++graphs_done) {
    if (!graphs_[graphs_done]->for_each(pattern, visit_new)) return false;
  }
  return listed_.empty() || match_listed(pattern, visit_new);
}

bool Triplets::match_listed(const Triple& pattern, absl::FunctionRef<bool(const Triple&)> visit) {
  if (!known_.empty()) known_ = absl::flat_hash_set<Triple>();
  if (!index_ && listed_.size() > few && pattern != Triple{} && ++scans_ > scans_before_indexing) {
    index_ = std::make_unique<IndexedGraph>(listed_);
  }
  if (index_) return index_->for_each(pattern, visit);
  current_budget().tick(static_cast<std::int64_t>(listed_.size() / few));
  return std::ranges::all_of(
      listed_, [&](const Triple& triplet) { return !matches(pattern, triplet) || visit(triplet); });
}

}  // namespace rasqal_ext::languages::tequila
