#include "plugin/storage/sparql/remote_graph.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "datatypes/sorting.h"
#include "datatypes/sparql_term.h"

namespace rasqal_ext::storage::sparql {
namespace {

/// Most lookups have fewer matches, and a caller that stops early needs fewer.
constexpr std::uint64_t first_portion = 100;
/// What reading ahead may move for each lookup that was sent.
constexpr std::uint64_t rows_per_lookup = 64;
constexpr std::uint64_t small_graph = 1000;

std::uint64_t rows_for_descriptions(const TripleSet& matches) { return 10'000 + (16 * matches.size()); }

/// The position in which the lookups of a batch differ.
std::size_t key_of(const Triple& pattern) { return pattern[0] != no_term ? 0 : 2; }

}  // namespace

bool RemoteGraph::match(const Triple& pattern, TripleSink sink) {
  Known known = has_blank(conversation_, pattern) ? about_blanks(pattern) : covering(pattern);
  if (known) {
    batches_of(pattern).note_use(pattern[key_of(pattern)]);
    return known->triples.match(pattern, sink);
  }
  const std::optional<Lookup> lookup = Lookup::of(conversation_, context_, pattern);
  if (!lookup) return true;
  if (!starts_.contains(pattern)) {
    read_predicate(pattern[1]);
    if (!covering(pattern)) read_batch(pattern);
    known = covering(pattern);
  }
  return known ? known->triples.match(pattern, sink) : fetch(*lookup, sink);
}

/// Null unless the reply that gave the pattern's blank nodes has all of its matches.
RemoteGraph::Known RemoteGraph::about_blanks(const Triple& pattern) const {
  Known origin;
  for (const TermId term : pattern) {
    if (!conversation_.is_blank(term)) continue;
    const auto found = origins_.find(term);
    if (found == origins_.end() || (origin && origin != found->second)) return nullptr;
    origin = found->second;
  }
  const bool has_all =
      origin == covering({}) || origin->described.contains(pattern[0]) || origin->triples.contains(pattern);
  return has_all ? origin : nullptr;
}

RemoteGraph::Known RemoteGraph::covering(const Triple& pattern) const {
  for (const Triple& wider :
       {pattern, Triple{pattern[0], pattern[1]}, Triple{pattern[0]}, Triple{no_term, pattern[1]}, Triple{}}) {
    if (const auto found = answers_.find(wider); found != answers_.end()) return found->second;
  }
  return nullptr;
}

Batches& RemoteGraph::batches_of(const Triple& pattern) {
  PredicateUse& use = uses_[pattern[1]];
  return key_of(pattern) == 0 ? use.subjects : use.objects;
}

/// Counts a lookup. Each time that their number has doubled, all statements of the predicate are read if they
/// are few for that number.
void RemoteGraph::read_predicate(TermId predicate) {
  PredicateUse& use = uses_[predicate];
  if (++use.lookups < use.next_try) return;
  use.next_try *= 2;
  const std::optional<Lookup> all = Lookup::of(conversation_, context_, {no_term, predicate, no_term});
  const auto count = all ? count_below(*all, rows_per_lookup * use.lookups) : std::nullopt;
  if (!all || !count) return;
  // If they cannot be read now, they cannot be later.
  use.next_try = std::numeric_limits<std::uint64_t>::max();
  if (const Known known = read_ahead(*all, *count)) answers_[all->pattern()] = known;
}

/// Makes the lookup for the terms that are likely to come next too.
void RemoteGraph::read_batch(const Triple& pattern) {
  const LazyTerms& terms = conversation_.terms();
  const std::size_t key = key_of(pattern);
  if (!terms.at(pattern[key]).is(Kind::Iri)) return;
  const auto pattern_for = [&](TermId term) {
    return key == 0 ? Triple{term, pattern[1]} : Triple{no_term, pattern[1], term};
  };
  const std::vector<TermId> keys =
      batches_of(pattern).starting_with(pattern[key], terms.table().end(), [&](TermId term) {
        return terms.at(term).is(Kind::Iri) && !covering(pattern_for(term)) && to_sparql(terms.at(term));
      });
  const std::optional<Lookup> all = Lookup::of(conversation_, context_, pattern_for(no_term));
  if (keys.empty() || !all) return;
  const Lookup batch = all->among(key, keys);
  const std::optional<std::uint64_t> count = count_below(batch, rows_per_lookup * keys.size());
  const Known known = count ? read_ahead(batch, *count) : nullptr;
  if (!known) return batches_of(pattern).shrink();
  for (const TermId term : keys) answers_[pattern_for(term)] = known;
}

std::optional<std::uint64_t> RemoteGraph::count_below(const Lookup& lookup, std::uint64_t bound) {
  std::uint64_t count = bound;
  conversation_.try_to_read(lookup.count(bound), [&](std::span<const Value> row) { count = count_in(row); });
  return count < bound ? std::optional(count) : std::nullopt;
}

/// Empty if the server gives fewer rows than it counted. Not every server says that it has a cap.
std::optional<std::vector<Triple>> RemoteGraph::read_all(const Lookup& lookup, std::uint64_t count) {
  std::vector<Triple> triples;
  const bool is_whole = conversation_.try_to_read(lookup.matches(), [&](std::span<const Value> row) {
    if (const std::optional<Quad> match = lookup.match_in(row)) triples.push_back(match->triple);
  });
  return is_whole && triples.size() >= count ? std::optional(std::move(triples)) : std::nullopt;
}

/// Null if single lookups may get further.
RemoteGraph::Known RemoteGraph::read_ahead(const Lookup& lookup, std::uint64_t count) {
  std::optional<std::vector<Triple>> triples = read_all(lookup, count);
  Known known = triples ? answer_of(lookup, std::move(*triples)) : nullptr;
  if (!known || !known->is_closed) return nullptr;
  note_origins(known);
  return known;
}

RemoteGraph::Known RemoteGraph::answer_of(const Lookup& lookup, std::vector<Triple> matches) {
  const bool is_plain =
      std::ranges::none_of(matches, [&](const Triple& triple) { return has_blank(conversation_, triple); });
  const TripleSet triples(std::move(matches));
  if (is_plain || lookup.is_whole_graph()) return std::make_shared<const Answer>(Answer{triples});
  read_if_small();
  if (Known whole = covering({})) return whole;
  return std::make_shared<const Answer>(
      describe_blanks(conversation_, lookup, triples, rows_for_descriptions(triples)));
}

/// With all of a graph in one reply, any lookup can have its blank nodes.
void RemoteGraph::read_if_small() {
  if (!std::exchange(may_be_small_, false)) return;
  const std::optional<Lookup> all = Lookup::of(conversation_, context_, {});
  const auto count = all ? count_below(*all, small_graph) : std::nullopt;
  if (!all || !count) return;
  if (const Known known = read_ahead(*all, *count)) answers_[{}] = known;
}

/// Matches without blank nodes are given as they come. The others wait for the statements of those nodes.
bool RemoteGraph::fetch(const Lookup& lookup, TripleSink sink) {
  const Triple& pattern = lookup.pattern();
  std::shared_ptr<const Start> start = start_of(lookup);
  if ((!start->plain.empty() || !start->with_blanks.empty()) && !sink(start->plain)) return false;
  if (!start->is_whole) {
    const auto longer = std::make_shared<Start>(Start{start->plain});
    longer->is_whole = read_on(lookup, *longer, sink);
    starts_[pattern] = start = longer;
    if (!longer->is_whole) return false;
  }
  // The sink may have made the same lookup.
  Known known = covering(pattern);
  if (!known) {
    std::vector<Triple> triples = start->plain;
    triples.insert(triples.end(), start->with_blanks.begin(), start->with_blanks.end());
    known = answer_of(lookup, std::move(triples));
    note_origins(known);
    answers_[pattern] = known;
  }
  starts_.erase(pattern);
  const auto give_if_new = [&](const Triple& triple) {
    return !has_blank(conversation_, triple) || sink({&triple, 1});
  };
  return start->with_blanks.empty() || known->triples.match(pattern, one_by_one(give_if_new));
}

std::shared_ptr<const RemoteGraph::Start> RemoteGraph::start_of(const Lookup& lookup) {
  if (const auto found = starts_.find(lookup.pattern()); found != starts_.end()) return found->second;
  Start start;
  start.is_whole = conversation_.read_some(lookup.matches(first_portion), [&](std::span<const Value> row) {
    if (const std::optional<Quad> match = lookup.match_in(row))
      (has_blank(conversation_, match->triple) ? start.with_blanks : start.plain).push_back(match->triple);
  });
  sort_without_repeats(start.plain);
  return starts_[lookup.pattern()] = std::make_shared<const Start>(std::move(start));
}

/// Asks for all matches, and gives the plain ones that are new.
bool RemoteGraph::read_on(const Lookup& lookup, Start& start, TripleSink sink) {
  absl::flat_hash_set<Triple> seen(start.plain.begin(), start.plain.end());
  return conversation_.read(lookup.matches(), [&](std::span<const Value> row) {
    const std::optional<Quad> match = lookup.match_in(row);
    if (!match || !seen.insert(match->triple).second) return true;
    if (has_blank(conversation_, match->triple)) return start.with_blanks.push_back(match->triple), true;
    start.plain.push_back(match->triple);
    return sink({&match->triple, 1});
  });
}

void RemoteGraph::note_origins(const Known& known) {
  const std::size_t earlier_blanks = origins_.size();
  for (const Triple& triple : known->triples.all()) {
    for (const TermId term : triple) {
      if (conversation_.is_blank(term)) origins_.try_emplace(term, known);
    }
  }
  if (origins_.size() != earlier_blanks) conversation_.note_blanks();
}

}  // namespace rasqal_ext::storage::sparql
