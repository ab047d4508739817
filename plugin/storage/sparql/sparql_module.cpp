#include "plugin/storage/sparql/sparql_module.h"

#include "datatypes/sparql_term.h"
#include "plugin/redland/handles.h"
#include "plugin/storage/own/logged.h"
#include "plugin/storage/own/transactional_storage.h"
#include "plugin/storage/sparql/sparql_store.h"

namespace rasqal_ext::storage::sparql {
namespace {

class SparqlStorage final : public TransactionalStorage {
 public:
  using TransactionalStorage::TransactionalStorage;

  ListingMethod listing_method() const override { return ListingMethod::AtOnce; }

  std::size_t size() override {
    const std::shared_ptr<const Snapshot> snapshot = store()->snapshot();
    if (transaction() == nullptr) return snapshot->size(every_context);
    // The server's count would miss the transaction's changes.
    std::size_t count = 0;
    snapshot->match(every_context, {}, one_by_one([&](const Triple& triple) {
                      return count += snapshot->contexts_of(triple).size(), true;
                    }));
    return count;
  }

  /// CLEAR also removes the statements that have blank nodes, and those beyond the server's cap.
  void remove_all(const librdf_node* context) override {
    if (transaction() != nullptr || context == nullptr) return TransactionalStorage::remove_all(context);
    const Value name = redland::to_value(*context);
    const std::unique_ptr<Writer> writer = store()->begin();
    writer->require_context(name);
    writer->begin_with("CLEAR SILENT GRAPH " + to_sparql(name).value_or(""));
    const std::shared_ptr<const Snapshot> snapshot = store()->snapshot();
    writer->commit({}, Dictionary(snapshot->terms()), *snapshot);
  }
};

std::string text_of(librdf_hash* options) {
  if (options == nullptr) return {};
  // Redland leaves the text of an empty hash uninitialised.
  if (librdf_hash_put_strings(options, "contexts", "yes") != 0) throw std::bad_alloc();
  return redland::Owned<char, librdf_free_memory>(redland::made(librdf_hash_to_string(options, nullptr)))
      .get();
}

int init(librdf_storage* storage, const char* name, librdf_hash* given) {
  const redland::Owned<librdf_hash, librdf_free_hash> options{given};
  return logged(storage, 1, [&] {
    const auto store =
        std::make_shared<SparqlStore>(Options::parse(name != nullptr ? name : "", text_of(options.get())));
    librdf_storage_set_instance(storage, static_cast<OwnStorage*>(new SparqlStorage(store)));
    return 0;
  });
}

}  // namespace

void register_storage(librdf_world* world) {
  librdf_storage_register_factory(world, "sparql", "The statements behind a SPARQL endpoint",
                                  [](librdf_storage_factory* factory) {
                                    describe_transactional_storage(*factory);
                                    factory->init = init;
                                  });
}

}  // namespace rasqal_ext::storage::sparql
