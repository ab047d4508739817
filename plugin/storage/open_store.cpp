#include "plugin/storage/open_store.h"

#include <utility>

#include "plugin/redland/layouts.h"
#include "plugin/storage/hashes/hashes_store.h"
#include "plugin/storage/indexed/indexed_module.h"
#include "plugin/storage/known_stores.h"
#include "plugin/storage/mapped/mapped_module.h"
#include "plugin/storage/model/model_store.h"
#include "plugin/storage/own/own_storage.h"
#include "plugin/storage/rdf_file/file_store.h"
#include "plugin/storage/sparql/sparql_module.h"
#include "plugin/storage/sparql/sparql_store.h"
#include "plugin/storage/sql/sql_store.h"

namespace rasqal_ext::storage {
namespace {

using Location = StoreTraits::Location;

/// `owner` is kept until the model has been let go of.
std::shared_ptr<Store> attach(librdf_model* model, std::shared_ptr<void> owner) {
  librdf_storage* storage = librdf_model_get_storage(model);
  if (OwnStorage* own = own_storage_of(storage)) return own->store();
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

void register_own_storages(librdf_world* world) {
  register_indexed_storage(world);
  mapped::register_storage(world);
  sparql::register_storage(world);
}

std::shared_ptr<Store> store_of(librdf_model* model) { return attach(model, nullptr); }

std::shared_ptr<Store> open_store(const std::string& specification, bool may_update) {
  const StoreName name = StoreName::parse(specification);
  // Opening a world of Redland's takes longer than most queries.
  if (name.type == "mapped" && name.options.empty()) return mapped::open(name.name, may_update, true);
  if (name.type == "sparql")
    return std::make_shared<sparql::SparqlStore>(sparql::Options::parse(name.name, name.options));
  const auto address = std::make_shared<StoreAddress>(name);
  if (name.type == "mapped") {
    const bool may_write = address->flag("write") != false;
    return mapped::open(files::Path(address->option("dir").value_or("")) / name.name, may_update && may_write,
                        may_write);
  }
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
