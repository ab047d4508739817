#include "plugin/storage/mapped/mapped_module.h"

#include "plugin/redland/handles.h"
#include "plugin/storage/mapped/folder.h"
#include "plugin/storage/own/logged.h"
#include "plugin/storage/own/transactional_storage.h"

namespace rasqal_ext::storage::mapped {
namespace {

using Storage = librdf_storage*;

class MappedStorage final : public TransactionalStorage {
 public:
  explicit MappedStorage(const std::shared_ptr<MappedStore>& store)
      : TransactionalStorage(store), folder_(store->folder()) {}

  ListingMethod listing_method() const override { return ListingMethod::ByTriple; }
  const files::Path& folder() const { return folder_; }

 private:
  files::Path folder_;
};

MappedStorage& instance_of(Storage storage) { return static_cast<MappedStorage&>(*own_storage_of(storage)); }

void set_instance(Storage storage, const std::shared_ptr<MappedStore>& store) {
  librdf_storage_set_instance(storage, static_cast<OwnStorage*>(new MappedStorage(store)));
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
    const std::shared_ptr<MappedStore> store =
        open(files::Path(parent ? parent.get() : "") / name, may_write, may_write);
    if (flag("new") > 0) store->clear();
    set_instance(storage, store);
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

void describe(librdf_storage_factory* factory) {
  describe_transactional_storage(*factory);
  factory->init = init;
  factory->clone = clone;
}

}  // namespace

void register_storage(librdf_world* world) {
  librdf_storage_register_factory(world, "mapped", "Indexed triples in a folder, on LMDB", describe);
}

std::shared_ptr<MappedStore> open(const files::Path& folder, bool may_create, bool may_write) {
  if (may_create) MappedStore::create(folder);
  if (!holds_store(folder))
    throw StoreFailure("there is no mapped store '" + folder.string() +
                       "'; --load, or an update such as LOAD, creates it");
  return std::make_shared<MappedStore>(folder, may_write);
}

}  // namespace rasqal_ext::storage::mapped
