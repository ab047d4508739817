#include "datatypes/graph/sorted_triples.h"

#include <absl/container/inlined_vector.h>

#include <algorithm>
#include <iterator>
#include <limits>
#include <numeric>
#include <tuple>
#include <utility>

#include "datatypes/failure.h"
#include "datatypes/graph/huge_pages.h"
#include "datatypes/limits/threads.h"

namespace rasqal_ext {
namespace {

/// A table of starts pays while it has no more than this many entries a triple.
constexpr std::size_t starts_per_triple = 4;
constexpr std::size_t short_run = 16;

void require_countable(std::size_t triples) {
  if (triples >= std::numeric_limits<std::uint32_t>::max())
    throw LimitExceeded("a graph holds at most 2^32 triples");
}

/// Sorting waits for memory, so that more threads gain little.
unsigned threads_to_sort(std::size_t triples) {
  constexpr std::size_t triples_for_a_thread = 64 << 10, most = 4;
  if (triples < 2 * triples_for_a_thread) return 1;
  return static_cast<unsigned>(
      std::min({triples / triples_for_a_thread, most, std::size_t{threads_allowed()}}));
}

/// Calls `task(part, start, end)` for equal parts of so many items, side by side.
void in_parts(unsigned parts, std::size_t count,
              absl::FunctionRef<void(unsigned, std::size_t, std::size_t)> task) {
  if (parts == 1) return task(0, 0, count);
  run_together(parts, [&](unsigned part) { task(part, count * part / parts, count * (part + 1) / parts); });
}

/// One more than the highest id at the position; 0 if a table of starts would not pay.
std::size_t ids_for_starts(std::span<const Triple> triples, std::size_t position) {
  TermId highest = 0;
  for (const Triple& triple : triples) highest = std::max(highest, triple[position]);
  return triples.size() > short_run && highest < triples.size() * starts_per_triple ? std::size_t{highest} + 1
                                                                                    : 0;
}

/// Sorts triples that are in the order of their first terms already, and drops repeats.
void finish_sorting(std::vector<Triple>& triples) {
  const unsigned parts = threads_to_sort(triples.size());
  const auto end_of_run = [&](std::size_t index) {
    while (index != 0 && index < triples.size() && triples[index][0] == triples[index - 1][0]) ++index;
    return index;
  };
  absl::InlinedVector<std::span<Triple>, 4> shares;
  for (std::size_t start = 0; shares.size() < parts; start += shares.back().size())
    shares.emplace_back(triples.data() + start,
                        end_of_run(triples.size() * (shares.size() + 1) / parts) - start);
  in_parts(parts, 0, [&](unsigned part, std::size_t, std::size_t) {
    const auto rest = [](const Triple& triple) { return std::uint64_t{triple[1]} << 32 | triple[2]; };
    for (auto run = shares[part].begin(), last = shares[part].end(); run != last;) {
      const auto end = std::find_if(run, last, [&](const Triple& next) { return next[0] != (*run)[0]; });
      std::ranges::sort(run, end, {}, rest);
      run = end;
    }
  });
  const auto are_equal = [](const Triple& a, const Triple& b) {
    return a[2] == b[2] && a[1] == b[1] && a[0] == b[0];
  };
  triples.erase(std::unique(triples.begin(), triples.end(), are_equal), triples.end());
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

template <std::size_t first, std::size_t second, std::size_t third>
void SortedTriples::Order<first, second, third>::count_starts() {
  const std::size_t ids = ids_for_starts(triples, first);
  starts.assign(ids != 0 ? ids + 1 : 0, 0);
  if (ids == 0) return;
  for (const Triple& triple : triples) ++starts[std::size_t{triple[first]} + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
}

/// A counting sort. Each part of the input has its own places to write to, after those of the part before.
template <std::size_t first, std::size_t second, std::size_t third>
void SortedTriples::Order<first, second, third>::sort_by_first(std::span<const Triple> input) {
  require_countable(input.size());
  triples = vector_to_fill<Triple>(input.size());
  const std::size_t ids = ids_for_starts(input, first);
  if (ids == 0) {
    triples.assign(input.begin(), input.end());
    if (input.size() > 1)
      std::ranges::stable_sort(triples, {}, [](const Triple& triple) { return triple[first]; });
    return;
  }
  const unsigned parts = ids <= input.size() ? threads_to_sort(input.size()) : 1;
  starts = vector_to_fill<std::uint32_t>(ids + 1);
  starts.resize(ids + 1);
  // The last part leaves its places where the next terms start.
  std::vector<std::uint32_t> of_others = vector_to_fill<std::uint32_t>(ids * (parts - 1));
  of_others.resize(ids * (parts - 1));
  const auto places_of = [&](unsigned part) {
    return part + 1 == parts ? &starts[1] : &of_others[ids * part];
  };

  in_parts(parts, input.size(), [&](unsigned part, std::size_t start, std::size_t end) {
    std::uint32_t* counts = places_of(part);
    for (const Triple& triple : input.subspan(start, end - start)) ++counts[triple[first]];
  });
  std::uint32_t place = 0;
  for (std::size_t id = 0; id < ids; ++id) {
    for (unsigned part = 0; part < parts; ++part) place += std::exchange(places_of(part)[id], place);
  }
  triples.resize(input.size());
  in_parts(parts, input.size(), [&](unsigned part, std::size_t start, std::size_t end) {
    std::uint32_t* places = places_of(part);
    for (const Triple& triple : input.subspan(start, end - start)) triples[places[triple[first]]++] = triple;
  });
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
  count_starts();
}

std::vector<Triple> SortedTriples::stably_sorted_by_first(std::span<const Triple> triples) {
  Order<0, 1, 2> order;
  order.sort_by_first(triples);
  return std::move(order.triples);
}

std::vector<Triple> SortedTriples::sorted_without_repeats(std::vector<Triple> triples) {
  if (triples.size() > 1) triples = stably_sorted_by_first(triples);
  finish_sorting(triples);
  return triples;
}

SortedTriples::SortedTriples(std::vector<Triple> triples) {
  by_subject_.sort_by_first(triples);
  const std::size_t with_repeats = std::exchange(triples, {}).size();
  finish_sorting(by_subject_.triples);
  if (size() != with_repeats) by_subject_.count_starts();
  if (size() < with_repeats - with_repeats / 8) by_subject_.triples.shrink_to_fit();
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
