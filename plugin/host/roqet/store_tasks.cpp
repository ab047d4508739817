#include "plugin/host/roqet/store_tasks.h"

#include <cstdio>

#include "plugin/documents/progress_line.h"
#include "plugin/storage/backup.h"
#include "plugin/storage/open_store.h"
#include "plugin/storage/session.h"

namespace rasqal_ext::host::roqet {
namespace {

void load(const std::string& store, const Rights& rights, absl::FunctionRef<void(QuadSink&)> read_files) {
  rights.require(Right::Update);
  storage::Session session(storage::open_store(store, true), {.rights = rights, .will_write = true});
  QuadCollector collector(session.terms());
  QuadSink* bulk = session.transaction().bulk_loader();
  read_files(bulk != nullptr ? *bulk : collector);
  documents::ProgressLine progress(true);
  progress.show("indexing and saving");
  for (auto& [name, triples] : collector.quads) session.graph(name)->insert_all(std::move(triples));
  session.commit();
}

}  // namespace

void run_store_tasks(const Settings& settings, const Rights& rights,
                     absl::FunctionRef<void(QuadSink&)> read_files) {
  const auto& [loads, checks, backup_folder] = settings.tasks;
  if (loads) load(settings.store, rights, read_files);
  if (checks) {
    const std::size_t count = storage::open_store(settings.store, false)->check();
    std::printf("the store is whole, and holds %zu statement%s\n", count, count == 1 ? "" : "s");
  }
  if (!backup_folder.empty()) storage::back_up(*storage::open_store(settings.store, false), backup_folder);
}

}  // namespace rasqal_ext::host::roqet
