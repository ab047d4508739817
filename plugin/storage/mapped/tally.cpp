#include "plugin/storage/mapped/tally.h"

#include <algorithm>

namespace rasqal_ext::storage::mapped {
namespace {

Statistics operator+(const Statistics& a, const Statistics& b) {
  return {a.triples + b.triples, a.subjects + b.subjects, a.predicates + b.predicates, a.objects + b.objects};
}

}  // namespace

void Tally::count(Table table, const Triple& start, std::span<const Triple> triples, int sign) {
  if (table != Table::BySubject && table != Table::ByObject) return;
  const auto step = static_cast<std::uint64_t>(sign);
  const auto different = table == Table::BySubject ? &Statistics::subjects : &Statistics::objects;
  for (auto run = triples.begin(); run != triples.end();) {
    const TermId term = (*run)[0];
    const TermId predicate = (*run)[1];
    const auto end = std::find_if(
        run, triples.end(), [&](const Triple& next) { return next[0] != term || next[1] != predicate; });
    Statistics& own = of_predicate_[predicate];
    // A term counts in the block where its range starts.
    if (run != triples.begin() ? run[-1][0] != term : start <= Triple{term}) whole_.*different += step;
    if (start <= Triple{term, predicate}) own.*different += step;
    if (table == Table::BySubject) {
      own.triples += step * static_cast<std::uint64_t>(end - run);
      whole_.triples += step * static_cast<std::uint64_t>(end - run);
    }
    run = end;
  }
}

void Tally::write(LmdbTransaction& transaction, TermId graph) const {
  Statistics whole = read_statistics(transaction, graph, no_term) + whole_;
  for (const auto& [predicate, change] : of_predicate_) {
    if (change == Statistics{}) continue;
    const Statistics before = read_statistics(transaction, graph, predicate);
    const Statistics after = before + change;
    whole.predicates = whole.predicates + (after.triples != 0 ? 1 : 0) - (before.triples != 0 ? 1 : 0);
    write_statistics(transaction, graph, predicate, after);
  }
  write_statistics(transaction, graph, no_term, whole);
}

bool Tally::equals_stored(LmdbTransaction& transaction, TermId graph) const {
  return read_statistics(transaction, graph, no_term) ==
             whole_ + Statistics{.predicates = of_predicate_.size()} &&
         std::ranges::all_of(of_predicate_, [&](const auto& entry) {
           return read_statistics(transaction, graph, entry.first) == entry.second;
         });
}

}  // namespace rasqal_ext::storage::mapped
