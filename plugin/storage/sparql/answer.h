#pragma once

#include <absl/container/flat_hash_set.h>

#include <optional>

#include "datatypes/graph/triple_set.h"
#include "plugin/storage/sparql/lookup.h"

namespace rasqal_ext::storage::sparql {

/// All matches of one lookup, from one reply, and what that says of their blank nodes.
struct Answer {
  TripleSet triples;
  /// The blank nodes whose statements are all among the triples.
  absl::flat_hash_set<TermId> described;
  /// Whether those are all that the matches lead to.
  bool is_closed = true;
};

bool has_blank(const Conversation& conversation, const Triple& triple);

/// Asks again for the matches, together with the statements of their blank nodes, and of those that these
/// lead to. It goes as deep as a reply of `most_rows` allows, which may be not at all.
Answer describe_blanks(Conversation& conversation, const Lookup& lookup, const TripleSet& matches,
                       std::uint64_t most_rows);

}  // namespace rasqal_ext::storage::sparql
