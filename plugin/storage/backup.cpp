#include "plugin/storage/backup.h"

#include "plugin/storage/mapped/folder.h"
#include "plugin/storage/mapped/mapped_store.h"

namespace rasqal_ext::storage {
namespace {

using mapped::MappedStore;

void load_into_new_store(Store& original, const files::Path& folder) {
  MappedStore::create(folder);
  const auto copy = std::make_shared<MappedStore>(folder, true);
  const std::unique_ptr<Writer> writer = copy->begin();
  QuadSink& sink = *writer->bulk_loader();
  for_each_statement(original, [&](const std::array<Value, 4>& terms) {
    sink.add({{sink.intern(terms[0]), sink.intern(terms[1]), sink.intern(terms[2])},
              terms[3].is_bound() ? sink.intern(terms[3]) : no_context});
  });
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
