#include "plugin/storage/store.h"

#include "datatypes/limits/current_query.h"
#include "datatypes/sparql_term.h"
#include "plugin/storage/endpoint.h"

namespace rasqal_ext::storage {
namespace {

/// In one reply, so that graphs may share a blank node.
void for_each_remote_statement(Endpoint& endpoint,
                               absl::FunctionRef<void(const std::array<Value, 4>&)> visit) {
  const std::optional<std::string> graph = to_sparql(endpoint.graph());
  const std::string text = graph ? "SELECT * FROM " + *graph + " { ?s ?p ?o }"
                                 : "SELECT * { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }";
  endpoint.select({text, {"s", "p", "o", "g"}}, [&](std::span<const Value> row) {
    if (!row[0].is_resource() || !row[1].is(Kind::Iri) || !row[2].is_bound() || row[3].is_literal())
      fail("sparql", "a row of the server's reply is not a statement");
    visit({row[0], row[1], row[2], row[3]});
    return true;
  });
}

}  // namespace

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
  if (Endpoint* endpoint = snapshot->endpoint()) return for_each_remote_statement(*endpoint, visit);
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
