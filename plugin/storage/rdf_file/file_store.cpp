#include "plugin/storage/rdf_file/file_store.h"

#include <optional>
#include <utility>

#include "plugin/documents/rdf_loader.h"
#include "plugin/redland/store_layouts.h"
#include "plugin/storage/files/write_lock.h"
#include "plugin/storage/indexed/indexed_store.h"
#include "plugin/storage/model/model_store.h"
#include "plugin/storage/rdf_file/rdf_file.h"

namespace rasqal_ext::storage::rdf_file {
namespace {

using redland::made;

class FileWriter final : public ModelWriter {
 public:
  /// `is_unsaved` is Redland's own flag, for a model of the application's.
  FileWriter(ModelAccess& access, std::unique_ptr<RdfFile> file, std::unique_ptr<files::WriteLock> lock,
             int* is_unsaved)
      : ModelWriter(access),
        file_(std::move(file)),
        lock_(std::move(lock)),
        version_(files::version_of(file_->path())),
        is_unsaved_(is_unsaved) {
    // This refuses a file that cannot be parsed, of which Redland keeps the start.
    const std::optional<std::string> odd = file_->difference_from(access.model());
    if (odd && (is_unsaved == nullptr || *is_unsaved == 0)) {
      fail("file", "'" + file_->path().string() +
                       "' has changed since it was opened, or Redland misreads it, so " +
                       "an update would lose or undo " + *odd);
    }
  }

  void commit(const Changes& changes, const Dictionary& terms, const Snapshot& read) override {
    int unused = 0;
    int& is_unsaved = is_unsaved_ != nullptr ? *is_unsaved_ : unused;
    const int was_unsaved = is_unsaved;
    try {
      ModelWriter::commit(changes, terms, read);
    } catch (...) {
      is_unsaved = was_unsaved;
      throw;
    }
    is_unsaved = 0;
  }

 private:
  void save() override { file_->save(access_.model(), version_); }
  void save_undone() override {}

  std::unique_ptr<RdfFile> file_;
  std::unique_ptr<files::WriteLock> lock_;
  files::Version version_;
  int* is_unsaved_;
};

class AttachedStore final : public ModelStore<> {
 public:
  using ModelStore::ModelStore;

  std::unique_ptr<Writer> begin() override {
    auto& store = redland::instance_of<redland::FileStore>(access_.storage());
    auto file = std::make_unique<RdfFile>(store.name, store.format);
    auto lock = std::make_unique<files::WriteLock>("file", file->path());
    return std::make_unique<FileWriter>(access_, std::move(file), std::move(lock), &store.is_unsaved);
  }
};

/// It holds Raptor's own terms, so that each is saved again as it is spelled in the file.
class OpenedStore final : public Store {
 public:
  OpenedStore(std::shared_ptr<StoreAddress> address, const StoreTraits& in_memory)
      : address_(std::move(address)),
        in_memory_(in_memory),
        format_(address_->option("format").value_or("rdfxml")) {
    const std::unique_ptr<RdfFile> file = new_file();
    if (files::is_there(file->path())) return;
    const files::WriteLock lock("file", file->path());
    if (!files::is_there(file->path())) file->save(new_model().get(), {});
  }

  std::shared_ptr<const Snapshot> snapshot() override { return std::make_shared<ModelSnapshot>(access()); }
  std::unique_ptr<Writer> begin() override {
    std::unique_ptr<RdfFile> file = new_file();
    auto lock = std::make_unique<files::WriteLock>("file", file->path());
    if (access_ && files::version_of(file->path()) != version_read_) fail("file", changed_since_read);
    return std::make_unique<FileWriter>(access(), std::move(file), std::move(lock), nullptr);
  }
  bool holds_contexts() const override { return false; }

 private:
  std::unique_ptr<RdfFile> new_file() const {
    return std::make_unique<RdfFile>(address_->name(), format_.c_str());
  }

  redland::Model new_model() const {
    const redland::Owned<librdf_storage, librdf_free_storage> storage{
        made(librdf_new_storage(address_->world(), "hashes", "file", "hash-type='memory'"))};
    return redland::Model{made(librdf_new_model(address_->world(), storage.get(), nullptr))};
  }

  ModelAccess& access() {
    if (access_) return *access_;
    librdf_world* world = address_->world();
    version_read_ = files::version_of(address_->name());
    const redland::Model model = new_model();
    if (version_read_.size == 0) return access_.emplace(model.get(), in_memory_, "file");
    const redland::Owned<raptor_parser, raptor_free_parser> parser{
        made(raptor_new_parser(librdf_world_get_raptor(world), format_.c_str()))};
    raptor_parser_set_statement_handler(
        parser.get(), model.get(), [](void* target, raptor_statement* statement) {
          auto* into = static_cast<librdf_model*>(target);
          if (librdf_model_add_statement(into, statement) != 0) {
            librdf_log(librdf_storage_get_world(librdf_model_get_storage(into)), 0, LIBRDF_LOG_ERROR,
                       LIBRDF_FROM_STORAGE, nullptr, "a term is too long for Redland");
          }
        });
    const redland::Uri uri{
        made(librdf_new_uri(world, redland::bytes(documents::file_iri(address_->name()))))};
    if (raptor_parser_parse_file(parser.get(), uri.get(), nullptr) != 0 || !address_->last_error().empty()) {
      Dictionary unused;
      new_file()->read(unused);  // its message has the line
      address_->refuse_unopened();
    }
    return access_.emplace(model.get(), in_memory_, "file");
  }

  std::shared_ptr<StoreAddress> address_;
  const StoreTraits& in_memory_;
  std::string format_;
  files::Version version_read_;
  std::optional<ModelAccess> access_;
};

}  // namespace

std::shared_ptr<Store> attach(librdf_model* model, const StoreTraits& traits) {
  return std::make_shared<AttachedStore>(model, traits);
}

std::shared_ptr<Store> open(const std::shared_ptr<StoreAddress>& address, const StoreTraits& in_memory,
                            bool may_update) {
  if (may_update) return std::make_shared<OpenedStore>(address, in_memory);
  if (!files::is_there(address->name())) address->refuse_missing();
  Dictionary terms;
  RdfFile file(address->name(), address->option("format").value_or("rdfxml").c_str());
  Quads quads{{no_context, documents::flattened(file.read(terms))}};
  return std::make_shared<IndexedStore>(std::move(terms), std::move(quads), QuadSet::Union::Omitted, false);
}

}  // namespace rasqal_ext::storage::rdf_file
