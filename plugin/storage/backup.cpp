#include "plugin/storage/backup.h"

#include "datatypes/sparql_term.h"
#include "plugin/storage/endpoint.h"
#include "plugin/storage/mapped/folder.h"
#include "plugin/storage/mapped/mapped_store.h"

namespace rasqal_ext::storage {
namespace {

using mapped::MappedStore;

/// In one reply, so that graphs may share a blank node. False if the store is no SPARQL service.
bool read_from_endpoint(Store& store, absl::FunctionRef<void(const std::array<Value, 4>&)> visit) {
  const std::shared_ptr<const Snapshot> snapshot = store.snapshot();
  Endpoint* endpoint = snapshot->endpoint();
  if (endpoint == nullptr) return false;
  const std::optional<std::string> graph = to_sparql(endpoint->graph());
  const std::string text = graph ? "SELECT * FROM " + *graph + " { ?s ?p ?o }"
                                 : "SELECT * { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }";
  return endpoint->select({text, {"s", "p", "o", "g"}}, [&](std::span<const Value> row) {
    if (!row[0].is_resource() || !row[1].is(Kind::Iri) || !row[2].is_bound() || row[3].is_literal())
      fail("sparql", "a row of the server's reply is not a statement");
    visit({row[0], row[1], row[2], row[3]});
    return true;
  });
}

void load_into_new_store(Store& original, const files::Path& folder) {
  MappedStore::create(folder);
  const auto copy = std::make_shared<MappedStore>(folder, true);
  const std::unique_ptr<Writer> writer = copy->begin();
  QuadSink& sink = *writer->bulk_loader();
  const auto add = [&](const std::array<Value, 4>& terms) {
    sink.add({{sink.intern(terms[0]), sink.intern(terms[1]), sink.intern(terms[2])},
              terms[3].is_bound() ? sink.intern(terms[3]) : no_context});
  };
  if (!read_from_endpoint(original, add)) for_each_statement(original, add);
  const std::shared_ptr<const Snapshot> empty = copy->snapshot();
  writer->commit({}, Dictionary(empty->terms()), *empty);
}

}  // namespace

void back_up(Store& store, const files::Path& folder) {
  auto* own = dynamic_cast<MappedStore*>(&store);
  if (mapped::holds_store(folder) || (own != nullptr && !own->copy_to(folder)))
    throw Failure("'" + folder.string() + "' holds a store already; a backup needs a new or empty folder");
  if (own != nullptr) return;
  const files::Path place = (folder / "").parent_path();
  const files::Temporary unfinished(files::beside(place, "new"));
  load_into_new_store(store, unfinished.path());
  files::rename(unfinished.path(), place);
  files::sync_folder_of(place);
}

}  // namespace rasqal_ext::storage
