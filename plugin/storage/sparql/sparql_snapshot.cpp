#include "plugin/storage/sparql/sparql_snapshot.h"

#include <algorithm>
#include <utility>

#include "datatypes/sorting.h"
#include "plugin/storage/shape_estimate.h"

namespace rasqal_ext::storage::sparql {

bool SparqlSnapshot::match(TermId context, const Triple& pattern, TripleSink sink) const {
  if (context != every_context)
    return graphs_.try_emplace(context, conversation_, context).first->second.match(pattern, sink);
  const std::vector<Triple> triples = list(pattern);
  return triples.empty() || sink(triples);
}

/// The matches in every context, with one request that also tells which contexts hold each.
std::vector<Triple> SparqlSnapshot::list(const Triple& pattern) const {
  const std::optional<Lookup> lookup = Lookup::of(conversation_, every_context, pattern);
  if (!lookup) return {};
  std::vector<Triple> triples;
  absl::flat_hash_map<Triple, std::vector<TermId>> holders;
  conversation_.read(lookup->matches(), [&](std::span<const Value> row) {
    if (const std::optional<Quad> match = lookup->match_in(row)) {
      std::vector<TermId>& contexts = holders[match->triple];
      if (contexts.empty()) triples.push_back(match->triple);
      contexts.push_back(match->context);
    }
    return true;
  });
  for (auto& [triple, contexts] : holders) {
    sort_without_repeats(contexts);
    holders_[triple] = std::move(contexts);
  }
  return triples;
}

std::vector<TermId> SparqlSnapshot::contexts_of(const Triple& triple) const {
  if (!holders_.contains(triple)) list(triple);
  return holders_[triple];
}

double SparqlSnapshot::estimate(TermId /*context*/, const Triple& pattern, unsigned also_bound) const {
  if (!conversation_.terms().knows(pattern)) return 0;
  // Sending local rows to the server costs little if that was the wrong choice. The reverse may fetch
  // millions.
  constexpr double caution = 1000;
  return estimate_by_shape(terms(), pattern, also_bound) *
         (pattern[0] == no_term && also_bound == 0 ? caution : 1);
}

std::size_t SparqlSnapshot::size(TermId context) const {
  if (const auto known = sizes_.find(context); known != sizes_.end()) return known->second;
  std::size_t count = 0;
  if (const std::optional<Lookup> lookup = Lookup::of(conversation_, context, {}))
    conversation_.read(lookup->count(),
                       [&](std::span<const Value> row) { return count = count_in(row), true; });
  return sizes_[context] = count;
}

std::vector<TermId> SparqlSnapshot::contexts() const {
  if (names_) return *names_;
  std::vector<TermId> names;
  if (!conversation_.graph().is_bound()) {
    // Virtuoso gives no names for `GRAPH ?g {}`.
    conversation_.read(
        {"SELECT DISTINCT ?g { GRAPH ?g { ?s ?p ?o } }", {"g"}},
        [&](std::span<const Value> row) { return names.push_back(conversation_.intern(row[0])), true; });
  }
  sort_without_repeats(names);
  return names_.emplace(std::move(names));
}

bool SparqlSnapshot::has_context(TermId name) const {
  if (name == no_context) return false;
  if (names_) return std::ranges::binary_search(*names_, name);
  if (const auto known = existence_.find(name); known != existence_.end()) return known->second;
  bool exists = false;
  if (const std::optional<Lookup> lookup = Lookup::of(conversation_, name, {}))
    conversation_.read(lookup->matches(1), [&](auto) { return exists = true; });
  return existence_[name] = exists;
}

}  // namespace rasqal_ext::storage::sparql
