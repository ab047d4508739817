#pragma once

#include <absl/functional/function_ref.h>

#include "plugin/redland/layouts.h"
#include "plugin/storage/sql/backend.h"

namespace rasqal_ext::storage::sql {

/// The connections of one Redland storage. It is freed with the storage.
class Database {
 public:
  static Database& of(librdf_storage* storage, const Backend& backend);
  Database(librdf_storage* storage, const Backend& backend);

  bool is_in_applications_transaction() const;
  /// Gives a connection on which `begin` has succeeded. One that was lost while idle is replaced.
  std::shared_ptr<Connection> connection(absl::FunctionRef<void(Connection&)> begin);
  void close_idle_connections() noexcept;

 private:
  static void terminate(librdf_storage* storage);

  librdf_storage* storage_;
  const Backend& backend_;
  librdf_storage_factory* redlands_methods_;
  librdf_storage_factory methods_;
  Spellings spellings_;
  std::vector<std::shared_ptr<Connection>> pool_;
};

}  // namespace rasqal_ext::storage::sql
