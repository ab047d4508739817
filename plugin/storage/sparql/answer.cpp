#include "plugin/storage/sparql/answer.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "datatypes/vocabulary.h"

namespace rasqal_ext::storage::sparql {
namespace {

/// Virtuoso plans chains of this length at once, and takes seconds over those of twice the length.
constexpr std::size_t greatest_depth = 8;

/// A node within reach that has no row has no statement, so it is described too.
void follow_chains(const Conversation& conversation, std::vector<TermId> nodes, std::size_t reach,
                   Answer& answer) {
  absl::flat_hash_set<TermId> met;
  for (std::size_t depth = 1; !nodes.empty(); ++depth) {
    for (const TermId node : std::exchange(nodes, {})) {
      if (!conversation.is_blank(node) || !met.insert(node).second) continue;
      if (depth <= reach) answer.described.insert(node);
      if (!answer.described.contains(node)) answer.is_closed = false;
      answer.triples.match(
          {node}, one_by_one([&](const Triple& triple) { return nodes.push_back(triple[2]), true; }));
    }
  }
}

std::optional<Answer> ask(Conversation& conversation, const Lookup& lookup, const Reach& reach,
                          std::uint64_t most_rows) {
  Answer answer;
  std::vector<Triple> triples;
  std::vector<TermId> starts;
  const bool is_whole =
      conversation.try_to_read(lookup.matches_with(reach, most_rows), [&](std::span<const Value> row) {
        if (const std::optional<Quad> match = lookup.match_in(row)) {
          triples.push_back(match->triple);
          for (const std::size_t position : reach.positions) starts.push_back(match->triple[position]);
        } else if (const std::optional<Triple> statement = lookup.description_in(row)) {
          triples.push_back(*statement);
          answer.described.insert((*statement)[0]);
        }
      });
  if (!is_whole) return std::nullopt;
  answer.triples = TripleSet(std::move(triples));
  follow_chains(conversation, std::move(starts), reach.depth, answer);
  return answer;
}

}  // namespace

bool has_blank(const Conversation& conversation, const Triple& triple) {
  return conversation.is_blank(triple[0]) || conversation.is_blank(triple[2]);
}

Answer describe_blanks(Conversation& conversation, const Lookup& lookup, const TripleSet& matches,
                       std::uint64_t most_rows) {
  Reach reach;
  for (const std::size_t position : {0U, 2U}) {
    if (!matches.match(
            {}, one_by_one([&](const Triple& triple) { return !conversation.is_blank(triple[position]); })))
      reach.positions.push_back(position);
  }
  const TermId rest = conversation.intern(Value::iri(ns::rdf("rest")));
  Answer answer{.triples = matches, .is_closed = false};
  while (std::optional<Answer> deeper = ask(conversation, lookup, reach, most_rows)) {
    answer = std::move(*deeper);
    if (answer.is_closed) break;
    if (reach.depth < greatest_depth) {
      reach.depth *= 2;
    } else if (std::exchange(reach.has_lists, true) || !answer.triples.has_match({no_term, rest, no_term})) {
      break;
    }
  }
  return answer;
}

}  // namespace rasqal_ext::storage::sparql
