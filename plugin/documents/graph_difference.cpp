#include "plugin/documents/graph_difference.h"

#include <absl/container/btree_map.h>
#include <absl/container/flat_hash_set.h>

#include <algorithm>
#include <utility>

#include "datatypes/sorting.h"
#include "plugin/documents/text_reader.h"

namespace rasqal_ext::documents {

std::optional<std::string> difference(Dictionary& terms, std::vector<Triple> first,
                                      std::vector<Triple> second) {
  const TermId any_blank = terms.intern(Kind::Blank, "b");
  absl::btree_map<Triple, std::int64_t> surplus;
  const auto count_blanks = [&](std::vector<Triple> triples, std::int64_t each) {
    sort_without_repeats(triples);
    absl::flat_hash_set<TermId> blanks;
    for (Triple triple : triples) {
      for (TermId& term : triple) {
        if (terms[term].is(Kind::Blank)) blanks.insert(std::exchange(term, any_blank));
      }
      surplus[triple] += each;
    }
    return blanks.size();
  };
  const bool has_same_blanks = count_blanks(std::move(first), 1) == count_blanks(std::move(second), -1);
  absl::erase_if(surplus, [](const auto& entry) { return entry.second == 0; });
  const auto odd = std::max_element(surplus.begin(), surplus.end(),
                                    [](const auto& a, const auto& b) { return a.second < b.second; });
  if (odd == surplus.end())
    return has_same_blanks ? std::nullopt : std::optional<std::string>("the identity of a blank node");
  std::string statement;
  for (const TermId term : odd->first)
    statement.append(statement.empty() ? "" : " ").append(excerpt(to_turtle(terms[term])));
  return statement;
}

}  // namespace rasqal_ext::documents
