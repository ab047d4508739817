#include "datatypes/graph/sorted_triples.h"

#include <algorithm>
#include <limits>
#include <numeric>

#include "datatypes/failure.h"
#include "datatypes/graph/huge_pages.h"

namespace rasqal_ext {
namespace {

/// A table of starts pays while it has no more than this many entries a triple.
constexpr std::size_t starts_per_triple = 4;
constexpr std::size_t short_run = 16;

/// The part of `run`, which is sorted by `position`, that has `term` there.
template <std::size_t position>
std::span<const Triple> narrow(std::span<const Triple> run, TermId term) {
  if (run.size() > short_run) {
    return std::ranges::equal_range(run, term, {}, [](const Triple& triple) { return triple[position]; });
  }
  std::size_t before = 0;
  std::size_t equal = 0;
  for (const Triple& triple : run) {
    before += triple[position] < term ? 1U : 0U;
    equal += triple[position] == term ? 1U : 0U;
  }
  return run.subspan(before, equal);
}

}  // namespace

template <std::size_t position>
std::span<const Triple> SortedTriples::Order::run_of(TermId term) const {
  if (starts.empty()) return narrow<position>(triples, term);
  if (term >= starts.size() - 1) return {};
  return {triples.data() + starts[term], triples.data() + starts[term + 1]};
}

SortedTriples::Order SortedTriples::stable_order(std::span<const Triple> triples, std::size_t position) {
  Order order;
  std::size_t highest = 0;
  for (const Triple& triple : triples) highest = std::max<std::size_t>(highest, triple[position]);
  if (highest >= triples.size() * starts_per_triple) {
    order.triples.assign(triples.begin(), triples.end());
    std::ranges::stable_sort(order.triples, {}, [&](const Triple& triple) { return triple[position]; });
    return order;
  }
  // A counting sort. Counts sit two places on, so that filling moves each to its own run's start.
  order.starts.resize(highest + 3);
  for (const Triple& triple : triples) ++order.starts[std::size_t{triple[position]} + 2];
  std::partial_sum(order.starts.begin(), order.starts.end(), order.starts.begin());
  order.triples = vector_to_fill<Triple>(triples.size());
  order.triples.resize(triples.size());
  for (const Triple& triple : triples)
    order.triples[order.starts[std::size_t{triple[position]} + 1]++] = triple;
  return order;
}

SortedTriples::SortedTriples(std::vector<Triple> triples) {
  if (triples.size() >= std::numeric_limits<std::uint32_t>::max()) {
    throw LimitExceeded("a graph holds at most 2^32 triples");
  }
  triples = stable_order(triples, 0).triples;
  for (auto run = triples.begin(); run != triples.end();) {
    const auto end =
        std::find_if(run, triples.end(), [&](const Triple& next) { return next[0] != (*run)[0]; });
    std::sort(run, end);
    run = end;
  }
  triples.erase(std::unique(triples.begin(), triples.end()), triples.end());
  by_subject_ = stable_order(triples, 0);
  triples = std::vector<Triple>();
  by_predicate_ = stable_order(by_subject_.triples, 1);
  by_object_ = stable_order(by_predicate_.triples, 2);
  count_distinct();
}

void SortedTriples::count_distinct() {
  const auto count = [&](const Order& order, std::size_t position, std::size_t Counts::* counter) {
    Triple last{};
    for (const Triple& triple : order.triples) {
      const bool new_term = triple[position] != last[position];
      if (new_term) ++(overall_.*counter);
      if (new_term || triple[1] != last[1]) ++(of_predicate_[triple[1]].*counter);
      last = triple;
    }
  };
  count(by_subject_, 0, &Counts::subjects);
  count(by_object_, 2, &Counts::objects);
}

std::span<const Triple> SortedTriples::candidates(const Triple& pattern) const {
  const auto [subject, predicate, object] = pattern;
  if (subject != no_term) {
    const std::span<const Triple> run = by_subject_.run_of<0>(subject);
    if (predicate != no_term) {
      return object == no_term ? narrow<1>(run, predicate) : narrow<2>(narrow<1>(run, predicate), object);
    }
    if (object == no_term) return run;
    const std::span<const Triple> other = by_object_.run_of<2>(object);
    return other.size() < run.size() ? other : run;
  }
  if (object != no_term) {
    const std::span<const Triple> run = by_object_.run_of<2>(object);
    return predicate == no_term ? run : narrow<1>(run, predicate);
  }
  return predicate == no_term ? all() : by_predicate_.run_of<1>(predicate);
}

std::size_t SortedTriples::distinct(std::size_t position, TermId predicate) const {
  if (position == 1) return of_predicate_.size();
  const auto found = of_predicate_.find(predicate);
  const Counts& counts = found == of_predicate_.end() ? overall_ : found->second;
  return position == 0 ? counts.subjects : counts.objects;
}

}  // namespace rasqal_ext
