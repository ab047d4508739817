#include "plugin/storage/open_store.h"

#include <utility>

#include "plugin/redland/layouts.h"
#include "plugin/storage/hashes/hashes_store.h"
#include "plugin/storage/indexed/indexed_module.h"
#include "plugin/storage/known_stores.h"
#include "plugin/storage/model/model_store.h"
#include "plugin/storage/rdf_file/file_store.h"
#include "plugin/storage/sql/sql_store.h"

namespace rasqal_ext::storage {
namespace {

using Location = StoreTraits::Location;

/// `owner` is kept until the model has been let go of.
std::shared_ptr<Store> attach(librdf_model* model, std::shared_ptr<void> owner) {
  librdf_storage* storage = librdf_model_get_storage(model);
  if (std::shared_ptr<IndexedStore> indexed = indexed_store_of(storage)) return indexed;
  const StoreTraits& traits = traits_of(redland::fields(storage).factory->name);
  if (traits.sql != nullptr) return sql::attach(model, traits, std::move(owner));
  switch (traits.location) {
    case Location::HashFiles: return hashes::attach(model, traits, std::move(owner));
    case Location::RdfFile: return rdf_file::attach(model, traits);
    default: return std::make_shared<ModelStore<>>(model, traits, std::move(owner));
  }
}

/// For a store that Redland never saves.
class ReadOnlyWriter : public ModelWriter {
 public:
  explicit ReadOnlyWriter(ModelAccess& access) : ModelWriter(access) {
    fail(access.type(), "it is read-only, so an update could not be saved");
  }
};

}  // namespace

std::shared_ptr<Store> store_of(librdf_model* model) { return attach(model, nullptr); }

std::shared_ptr<Store> open_store(const std::string& specification, bool may_update) {
  const auto address = std::make_shared<StoreAddress>(specification);
  const StoreTraits& traits = traits_of(address->type());
  if (traits.location == Location::RdfFile) return rdf_file::open(address, traits_of("hashes"), may_update);
  if (traits.location == Location::HashFiles && address->option("hash-type").value_or("bdb") == "bdb")
    return hashes::open(address, traits, may_update);
  if (traits.offers_contexts && !address->option("contexts")) address->set_option("contexts", "yes");
  if (traits.sql != nullptr) return sql::open(address, traits, may_update);
  const redland::Model model = address->open(address->name());
  if (!model || !address->last_error().empty()) address->refuse_unopened();
  if (traits.location == Location::Download)
    return std::make_shared<ModelStore<ReadOnlyWriter>>(model.get(), traits, address);
  return attach(model.get(), address);
}

}  // namespace rasqal_ext::storage
