#include "plugin/storage/sql/database.h"

#include <algorithm>
#include <mutex>

#include "plugin/storage/sql/sigpipe.h"

namespace rasqal_ext::storage::sql {
namespace {

using redland::fields;

struct Registry {
  std::mutex lock;
  std::map<librdf_storage*, Database> databases;
};

/// Never destroyed, since a host may free its models after our destructors have run.
Registry& registry() {
  static auto* const only = new Registry;
  return *only;
}

}  // namespace

Database& Database::of(librdf_storage* storage, const Backend& backend) {
  const std::lock_guard guard(registry().lock);
  return registry().databases.try_emplace(storage, storage, backend).first->second;
}

Database::Database(librdf_storage* storage, const Backend& backend)
    : storage_(storage),
      backend_(backend),
      redlands_methods_(fields(storage).factory),
      methods_(*redlands_methods_) {
  methods_.terminate = terminate;
  if (backend.repair != nullptr) backend.repair(methods_);
  fields(storage).factory = &methods_;
}

void Database::terminate(librdf_storage* storage) {
  std::unique_lock guard(registry().lock);
  const auto entry = registry().databases.extract(storage);
  guard.unlock();
  const SigpipeGuard closing;
  fields(storage).factory = entry.mapped().redlands_methods_;
  fields(storage).factory->terminate(storage);
}

bool Database::is_in_applications_transaction() const {
  return librdf_storage_transaction_get_handle(storage_) != nullptr;
}

std::shared_ptr<Connection> Database::connection(absl::FunctionRef<void(Connection&)> begin) {
  const bool is_borrowed = backend_.joins_transactions && is_in_applications_transaction();
  std::erase_if(pool_, [](const auto& connection) { return connection->is_broken(); });
  for (std::size_t index = 0; !is_borrowed && index < pool_.size(); ++index) {
    if (pool_[index]->keeps_versions() && pool_[index].use_count() > 1) continue;
    try {
      begin(*pool_[index]);
      return pool_[index];
    } catch (const StoreFailure&) {
      if (!pool_[index]->is_broken()) throw;
    }
  }
  std::shared_ptr<Connection> connection = backend_.connect(storage_, spellings_);
  if (!is_borrowed) pool_.push_back(connection);
  begin(*connection);
  return connection;
}

void Database::close_idle_connections() noexcept {
  std::erase_if(pool_, [](const auto& connection) { return connection.use_count() == 1; });
}

}  // namespace rasqal_ext::storage::sql
