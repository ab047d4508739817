#include "plugin/storage/hashes/hashes_store.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "datatypes/limits/current_query.h"
#include "plugin/storage/files/write_lock.h"
#include "plugin/storage/hashes/index_files.h"
#include "plugin/storage/hashes/indexes.h"
#include "plugin/storage/hashes/inspection.h"
#include "plugin/storage/model/model_store.h"

namespace rasqal_ext::storage::hashes {
namespace {

using files::Path;

class InPlaceWriter final : public ModelWriter {
 public:
  using ModelWriter::ModelWriter;

 private:
  void save() override { flush(access_.storage()); }
};

class HashesStore final : public Store {
 public:
  HashesStore(std::shared_ptr<StoreAddress> address, const StoreTraits& traits, bool may_create)
      : address_(std::move(address)),
        traits_(traits),
        stem_(Path(address_->option("dir").value_or("")) / address_->name()),
        files_(stem_),
        is_writable_(address_->flag("write").value_or(true)),
        needs_predicates_(address_->flag("index-predicates").value_or(false)),
        wants_contexts_(address_->flag("contexts").value_or(true)) {
    address_->remove_option("dir");
    address_->set_option("hash-type", "bdb");
    if (may_create && is_writable_ && is_missing()) create();
  }

  std::shared_ptr<const Snapshot> snapshot() override { return std::make_shared<ModelSnapshot>(access()); }
  bool holds_contexts() const override { return access_->has_contexts(); }

  std::unique_ptr<Writer> begin() override {
    if (!is_writable_) fail(traits_.name, "it was opened with write='no'");
    auto lock = std::make_unique<files::WriteLock>(traits_.name, stem_);
    if (access_ && opened_ != files_.state()) fail(traits_.name, changed_since_read);
    files_.finish_interrupted_commit();
    access();
    opened_ = files_.state();
    return std::make_unique<CopyWriter>(*this, std::move(lock));
  }

 private:
  class CopyWriter final : public ModelWriter {
   public:
    CopyWriter(HashesStore& store, std::unique_ptr<files::WriteLock> lock)
        : ModelWriter(store.access()), store_(store), lock_(std::move(lock)) {}

    void commit(const Changes& changes, const Dictionary& /*terms*/, const Snapshot& read) override {
      static_cast<const ModelSnapshot&>(read).close();
      if (store_.opened_ != store_.files_.state()) fail(access_.type(), changed_since_read);
      store_.files_.replace(store_.indexes_, [&](const Path& stem) {
        const ModelReader::Substitution copy(access_, store_.open_files(stem, true));
        apply(changes);
        flush(access_.storage());
      });
    }

   private:
    bool is_undoable() const override { return false; }

    HashesStore& store_;
    std::unique_ptr<files::WriteLock> lock_;
  };

  bool is_missing() const {
    return std::ranges::all_of(files_.state().versions,
                               [](const files::Version& file) { return file.size == 0; });
  }

  void create() {
    const files::WriteLock lock(traits_.name, stem_);
    if (!is_missing()) return;
    if (wants_contexts_) indexes_.emplace_back("contexts");
    if (needs_predicates_) indexes_.emplace_back("p2so");
    files_.replace({},
                   [&](const Path& stem) { flush(librdf_model_get_storage(open_files(stem, true).get())); });
  }

  /// A writer keeps every index up to date, whatever the options say.
  redland::Model open_files(const Path& stem, bool writes) {
    const auto has = [&](std::string_view index) { return std::ranges::count(indexes_, index) != 0; };
    address_->set_flag("write", writes);
    address_->set_flag("contexts", has("contexts"));
    address_->set_flag("index-predicates", has("p2so") && (writes || needs_predicates_));
    redland::Model model = address_->open(stem);
    if (!model) address_->refuse_unopened();
    return model;
  }

  /// Starts again if a writer replaces the files while they are being opened.
  ModelAccess& access() {
    while (!access_) {
      current_budget().poll();
      opened_ = files_.state();
      try {
        indexes_ = whole_indexes(opened_.stem, needs_predicates_);
        if (indexes_.empty()) address_->refuse_missing();
        const redland::Model model = open_files(opened_.stem, false);
        if (opened_ == files_.state()) access_.emplace(model.get(), traits_);
      } catch (const StoreFailure&) {
        if (opened_ == files_.state()) throw;
      }
    }
    return *access_;
  }

  std::shared_ptr<StoreAddress> address_;
  const StoreTraits& traits_;
  Path stem_;
  IndexFiles files_;
  bool is_writable_;
  bool needs_predicates_;
  bool wants_contexts_;

  IndexFiles::State opened_;
  std::vector<std::string_view> indexes_;
  std::optional<ModelAccess> access_;
};

}  // namespace

std::shared_ptr<Store> attach(librdf_model* model, const StoreTraits& traits, std::shared_ptr<void> owner) {
  return std::make_shared<ModelStore<InPlaceWriter>>(model, traits, std::move(owner));
}

std::shared_ptr<Store> open(const std::shared_ptr<StoreAddress>& address, const StoreTraits& traits,
                            bool may_create) {
  return std::make_shared<HashesStore>(address, traits, may_create);
}

}  // namespace rasqal_ext::storage::hashes
