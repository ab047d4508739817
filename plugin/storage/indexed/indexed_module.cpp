#include "plugin/storage/indexed/indexed_module.h"

#include "plugin/redland/terms.h"
#include "plugin/storage/indexed/indexed_store.h"
#include "plugin/storage/own/logged.h"
#include "plugin/storage/own/own_storage.h"

namespace rasqal_ext::storage {
namespace {

class IndexedStorage final : public OwnStorage {
 public:
  std::shared_ptr<Store> store() override { return store_; }

  void add(const librdf_statement& statement, const librdf_node* context) override {
    store_->stage([&](TermTable& terms) { return quad_of(terms, statement, context); });
  }

  bool remove(const librdf_statement& statement, const librdf_node* context) override {
    const std::array triple{redland::to_value(*statement.subject), redland::to_value(*statement.predicate),
                            redland::to_value(*statement.object)};
    return store_->erase(context != nullptr ? redland::to_value(*context) : Value(), triple);
  }

 private:
  std::shared_ptr<IndexedStore> store_ = std::make_shared<IndexedStore>();
};

int init(librdf_storage* storage, const char* /*name*/, librdf_hash* options) {
  if (options != nullptr) librdf_free_hash(options);
  return logged(storage, 1, [&] {
    librdf_storage_set_instance(storage, static_cast<OwnStorage*>(new IndexedStorage));
    return 0;
  });
}

}  // namespace

void register_indexed_storage(librdf_world* world) {
  librdf_storage_register_factory(world, "indexed", "Indexed triples in memory",
                                  [](librdf_storage_factory* factory) {
                                    describe_own_storage(*factory);
                                    factory->init = init;
                                  });
}

}  // namespace rasqal_ext::storage
