#include "plugin/storage/store.h"

#include "datatypes/limits/current_query.h"

namespace rasqal_ext::storage {

void for_each(const TripleSet& triples, absl::FunctionRef<void(const Triple&)> visit) {
  triples.match({}, one_by_one([&](const Triple& triple) {
                  current_budget().tick(16);
                  visit(triple);
                  return true;
                }));
}

std::size_t count_statements(const Snapshot& snapshot) {
  std::size_t count = snapshot.size(no_context);
  for (const TermId name : snapshot.contexts()) count += snapshot.size(name);
  return count;
}

void for_each_statement(Store& store, absl::FunctionRef<void(const std::array<Value, 4>&)> visit) {
  const std::shared_ptr<const Snapshot> snapshot = store.snapshot();
  const StoredTerms& terms = snapshot->terms();
  std::vector<TermId> contexts = snapshot->contexts();
  contexts.insert(contexts.begin(), no_context);
  for (const TermId context : contexts) {
    snapshot->match(
        context, {}, one_by_one([&](const Triple& triple) {
          current_budget().tick(8);
          visit({terms.at(triple[0]), terms.at(triple[1]), terms.at(triple[2]), terms.at(context)});
          return true;
        }));
  }
}

std::size_t Store::check() {
  std::size_t count = 0;
  for_each_statement(*this, [&](const auto&) { ++count; });
  return count;
}

}  // namespace rasqal_ext::storage
