#include "plugin/storage/maintenance.h"

#include "datatypes/limits/current_query.h"
#include "plugin/storage/mapped/folder.h"
#include "plugin/storage/mapped/mapped_store.h"

namespace rasqal_ext::storage {
namespace {

using mapped::MappedStore;

void for_each_statement(Store& store, absl::FunctionRef<void(const std::array<Value, 4>&)> visit) {
  const std::shared_ptr<const Snapshot> snapshot = store.snapshot();
  const StoredTerms& terms = snapshot->terms();
  std::vector<TermId> contexts = snapshot->contexts();
  contexts.insert(contexts.begin(), no_context);
  for (const TermId context : contexts) {
    snapshot->match(
        context, {}, one_by_one([&](const Triple& triple) {
          current_budget().tick(8);
          visit({terms.at(triple[0]), terms.at(triple[1]), terms.at(triple[2]), terms.at(context)});
          return true;
        }));
  }
}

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

std::size_t check(Store& store) {
  if (auto* own = dynamic_cast<MappedStore*>(&store)) return own->check();
  std::size_t count = 0;
  for_each_statement(store, [&](const auto&) { ++count; });
  return count;
}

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
