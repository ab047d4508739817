#include "plugin/storage/mapped/mapped_module.h"

#include <utility>

#include "plugin/redland/layouts.h"
#include "plugin/redland/terms.h"
#include "plugin/storage/mapped/folder.h"
#include "plugin/storage/own/logged.h"
#include "plugin/storage/own/open_transaction.h"
#include "plugin/storage/own/own_storage.h"

namespace rasqal_ext::storage::mapped {
namespace {

using Storage = librdf_storage*;

/// librdf makes this test itself only for a single statement without a context.
bool is_rdf(const librdf_statement& statement) {
  return statement.subject->type != RAPTOR_TERM_TYPE_LITERAL &&
         statement.predicate->type == RAPTOR_TERM_TYPE_URI;
}

class MappedStorage final : public OwnStorage {
 public:
  explicit MappedStorage(std::shared_ptr<MappedStore> store) : store_(std::move(store)) {}
  ~MappedStorage() override {
    if (transaction_) transaction_->roll_back();
  }
  MappedStorage(const MappedStorage&) = delete;
  MappedStorage& operator=(const MappedStorage&) = delete;

  std::shared_ptr<Store> store() override {
    if (transaction_) return transaction_;
    return store_;
  }

  bool indexes_contexts() const override { return true; }

  void add(const librdf_statement& statement, const librdf_node* context) override {
    if (!is_rdf(statement)) throw Failure("a subject must be an IRI or a blank node, and a predicate an IRI");
    change([&](OpenTransaction& open) { return open.add(quad_of(open.terms(), statement, context)), true; });
  }

  /// All of them or none. As in librdf, what is not RDF is passed over.
  void add_all(librdf_stream* stream, const librdf_node* context) {
    change([&](OpenTransaction& open) {
      std::vector<Quad> quads;
      for (; librdf_stream_end(stream) == 0; librdf_stream_next(stream)) {
        const librdf_statement* statement = librdf_stream_get_object(stream);
        require_complete(statement);
        if (is_rdf(*statement)) quads.push_back(quad_of(open.terms(), *statement, context));
      }
      for (const Quad& quad : quads) open.add(quad);
      return true;
    });
  }

  bool remove(const librdf_statement& statement, const librdf_node* context) override {
    return change([&](OpenTransaction& open) {
      const Quad quad = quad_of(open.terms(), statement, context);
      return open.remove(quad.context, quad.triple);
    });
  }

  void remove_all(const librdf_node* context) {
    change([&](OpenTransaction& open) { return open.remove(redland::intern(open.terms(), context), {}); });
  }

  void start() {
    if (transaction_) throw Failure("a transaction is open already");
    transaction_ = std::make_shared<OpenTransaction>(store_);
  }
  std::shared_ptr<OpenTransaction> take_transaction() {
    if (!transaction_) throw Failure("no transaction is open");
    return std::exchange(transaction_, nullptr);
  }
  void* transaction_handle() const { return transaction_.get(); }
  const files::Path& folder() const { return store_->folder(); }

 private:
  /// Outside the application's transaction, each call is one of its own.
  bool change(absl::FunctionRef<bool(OpenTransaction&)> body) {
    if (transaction_) return body(*transaction_);
    OpenTransaction own(store_);
    const bool result = body(own);
    own.commit();
    return result;
  }

  std::shared_ptr<MappedStore> store_;
  std::shared_ptr<OpenTransaction> transaction_;
};

MappedStorage& instance_of(Storage storage) { return static_cast<MappedStorage&>(*own_storage_of(storage)); }

template <class Body>
int with_instance(Storage storage, Body body) {
  return logged(storage, 1, [&] { return body(instance_of(storage)), 0; });
}

void set_instance(Storage storage, std::shared_ptr<MappedStore> store) {
  librdf_storage_set_instance(storage, static_cast<OwnStorage*>(new MappedStorage(std::move(store))));
}

int init(Storage storage, const char* name, librdf_hash* given) {
  const redland::Owned<librdf_hash, librdf_free_hash> options{given};
  const auto flag = [&](const char* key) {
    return options ? librdf_hash_get_as_boolean(options.get(), key) : -1;
  };
  return logged(storage, 1, [&] {
    if (name == nullptr || *name == '\0') throw Failure("its name must be that of a folder");
    const redland::Owned<char, librdf_free_memory> parent{options ? librdf_hash_get(options.get(), "dir")
                                                                  : nullptr};
    const bool may_write = flag("write") != 0;
    std::shared_ptr<MappedStore> store =
        open(files::Path(parent ? parent.get() : "") / name, may_write, may_write);
    if (flag("new") > 0) store->clear();
    set_instance(storage, std::move(store));
    return 0;
  });
}

/// To Redland, a clone is an empty storage of the same kind.
int clone(Storage storage, Storage original) {
  return logged(storage, 1, [&] {
    const std::string stem =
        (instance_of(original).folder() / "").lexically_normal().parent_path().string() + "-";
    int number = 1;
    while (files::is_there(stem + std::to_string(number)) ||
           !MappedStore::create(stem + std::to_string(number)))
      ++number;
    set_instance(storage, open(stem + std::to_string(number), false, true));
    return 0;
  });
}

int add_all(Storage storage, librdf_node* context, librdf_stream* stream) {
  return with_instance(storage, [&](MappedStorage& own) { own.add_all(stream, context); });
}

void describe(librdf_storage_factory* factory) {
  describe_own_storage(*factory);
  factory->init = init;
  factory->clone = clone;
  factory->add_statements = [](Storage storage, librdf_stream* stream) {
    return add_all(storage, nullptr, stream);
  };
  factory->context_add_statements = add_all;
  factory->context_remove_statements = [](Storage storage, librdf_node* context) {
    return with_instance(storage, [&](MappedStorage& own) { own.remove_all(context); });
  };
  factory->transaction_start = [](Storage storage) {
    return with_instance(storage, [](MappedStorage& own) { own.start(); });
  };
  factory->transaction_commit = [](Storage storage) {
    return with_instance(storage, [](MappedStorage& own) { own.take_transaction()->commit(); });
  };
  factory->transaction_rollback = [](Storage storage) {
    return with_instance(storage, [](MappedStorage& own) { own.take_transaction()->roll_back(); });
  };
  factory->transaction_get_handle = [](Storage storage) { return instance_of(storage).transaction_handle(); };
}

}  // namespace

void register_storage(librdf_world* world) {
  librdf_storage_register_factory(world, "mapped", "Indexed triples in a folder, on LMDB", describe);
}

bool is_mapped(librdf_storage* storage) {
  return storage != nullptr && redland::fields(storage).factory->init == init;
}

std::shared_ptr<MappedStore> open(const files::Path& folder, bool may_create, bool may_write) {
  if (may_create) MappedStore::create(folder);
  if (!holds_store(folder))
    throw StoreFailure("there is no mapped store '" + folder.string() +
                       "'; --load, or an update such as LOAD, creates it");
  return std::make_shared<MappedStore>(folder, may_write);
}

}  // namespace rasqal_ext::storage::mapped
