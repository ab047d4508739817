#include "datatypes/graph/sorted_triples.h"

#include <algorithm>
#include <iterator>
#include <limits>
#include <numeric>
#include <tuple>
#include <utility>

#include "datatypes/failure.h"
#include "datatypes/graph/huge_pages.h"

namespace rasqal_ext {
namespace {

/// A table of starts pays while it has no more than this many entries a triple.
constexpr std::size_t starts_per_triple = 4;
constexpr std::size_t short_run = 16;

void require_countable(std::size_t triples) {
  if (triples >= std::numeric_limits<std::uint32_t>::max())
    throw LimitExceeded("a graph holds at most 2^32 triples");
}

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

template <std::size_t first, std::size_t second, std::size_t third>
std::span<const Triple> SortedTriples::Order<first, second, third>::run_of(TermId term) const {
  if (starts.empty()) return narrow<first>(triples, term);
  if (term >= starts.size() - 1) return {};
  return {triples.data() + starts[term], triples.data() + starts[term + 1]};
}

/// Leaves each term's start one place on, where a counting sort advances it to the next term's.
template <std::size_t first, std::size_t second, std::size_t third>
bool SortedTriples::Order<first, second, third>::count_starts(std::span<const Triple> input) {
  std::size_t highest = 0;
  for (const Triple& triple : input) highest = std::max<std::size_t>(highest, triple[first]);
  if (input.size() <= short_run || highest >= input.size() * starts_per_triple) return false;
  starts.assign(highest + 3, 0);
  for (const Triple& triple : input) ++starts[std::size_t{triple[first]} + 2];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  return true;
}

template <std::size_t first, std::size_t second, std::size_t third>
void SortedTriples::Order<first, second, third>::sort_by_first(std::span<const Triple> input) {
  triples = vector_to_fill<Triple>(input.size());
  if (count_starts(input)) {
    triples.resize(input.size());
    for (const Triple& triple : input) triples[starts[std::size_t{triple[first]} + 1]++] = triple;
    return;
  }
  triples.assign(input.begin(), input.end());
  if (input.size() > 1)
    std::ranges::stable_sort(triples, {}, [](const Triple& triple) { return triple[first]; });
}

template <std::size_t first, std::size_t second, std::size_t third>
void SortedTriples::Order<first, second, third>::merge(const Order& a, const Order& not_a, const Order& b,
                                                       const Order& not_b) {
  const auto less = [](const Triple& x, const Triple& y) {
    return std::tie(x[first], x[second], x[third]) < std::tie(y[first], y[second], y[third]);
  };
  const auto difference = [&](const Order& kept, const Order& dropped,
                              std::vector<Triple>& room) -> std::span<const Triple> {
    if (dropped.triples.empty()) return kept.triples;
    room.reserve(kept.triples.size());
    std::ranges::set_difference(kept.triples, dropped.triples, std::back_inserter(room), less);
    return room;
  };
  std::vector<Triple> left_room;
  std::vector<Triple> right_room;
  const std::span<const Triple> left = difference(a, not_a, left_room);
  const std::span<const Triple> right = difference(b, not_b, right_room);
  require_countable(left.size() + right.size());
  triples = vector_to_fill<Triple>(left.size() + right.size());
  triples.resize(left.size() + right.size());
  std::ranges::merge(left, right, triples.begin(), less);
  if (count_starts(triples)) starts.erase(starts.begin());
}

std::vector<Triple> SortedTriples::stably_sorted_by_first(std::span<const Triple> triples) {
  require_countable(triples.size());
  Order<0, 1, 2> order;
  order.sort_by_first(triples);
  return std::move(order.triples);
}

std::vector<Triple> SortedTriples::sorted_without_repeats(std::vector<Triple> triples) {
  if (triples.size() > 1) triples = stably_sorted_by_first(triples);
  for (auto run = triples.begin(); run != triples.end();) {
    const auto end =
        std::find_if(run, triples.end(), [&](const Triple& next) { return next[0] != (*run)[0]; });
    std::sort(run, end);
    run = end;
  }
  triples.erase(std::unique(triples.begin(), triples.end()), triples.end());
  return triples;
}

SortedTriples::SortedTriples(std::vector<Triple> triples) {
  triples = sorted_without_repeats(std::move(triples));
  by_subject_.sort_by_first(triples);
  triples = std::vector<Triple>();
  by_predicate_.sort_by_first(by_subject_.triples);
  by_object_.sort_by_first(by_predicate_.triples);
}

SortedTriples::SortedTriples(Difference first, Difference second) {
  if (first.kept.size() + second.kept.size() == 0) return;
  const auto merge = [&](auto order) {
    (this->*order).merge(first.kept.*order, first.dropped.*order, second.kept.*order, second.dropped.*order);
  };
  merge(&SortedTriples::by_subject_);
  merge(&SortedTriples::by_predicate_);
  merge(&SortedTriples::by_object_);
}

std::span<const Triple> SortedTriples::candidates(const Triple& pattern) const {
  const auto [subject, predicate, object] = pattern;
  if (subject != no_term) {
    const std::span<const Triple> run = by_subject_.run_of(subject);
    if (predicate != no_term) {
      return object == no_term ? narrow<1>(run, predicate) : narrow<2>(narrow<1>(run, predicate), object);
    }
    if (object == no_term) return run;
    const std::span<const Triple> other = by_object_.run_of(object);
    return other.size() < run.size() ? other : run;
  }
  if (object != no_term) {
    const std::span<const Triple> run = by_object_.run_of(object);
    return predicate == no_term ? run : narrow<1>(run, predicate);
  }
  return predicate == no_term ? by_subject() : by_predicate_.run_of(predicate);
}

bool SortedTriples::match(const Triple& pattern, TripleSink sink) const {
  const std::span<const Triple> run = candidates(pattern);
  if (pattern[1] != no_term || pattern[0] == no_term || pattern[2] == no_term)
    return run.empty() || sink(run);
  return std::ranges::all_of(
      run, [&](const Triple& triple) { return !matches(pattern, triple) || sink({&triple, 1}); });
}

}  // namespace rasqal_ext
