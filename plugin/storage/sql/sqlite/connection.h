#pragma once

#include <optional>

#include "plugin/redland/store_layouts.h"
#include "plugin/storage/sql/connection.h"
#include "plugin/storage/sql/sqlite/query.h"

namespace rasqal_ext::storage::sql {

/// Redland's own connection, so that the application's transaction holds.
class SqliteConnection final : public Connection {
 public:
  explicit SqliteConnection(redland::SqliteStore& store);
  ~SqliteConnection() override;
  SqliteConnection(const SqliteConnection&) = delete;
  SqliteConnection& operator=(const SqliteConnection&) = delete;

  void check() override;
  void begin_reading() override;
  void end_reading() noexcept override { read_lock_.reset(); }
  void begin_writing() override;
  void commit();
  void end_writing() noexcept override;

 private:
  redland::SqliteStore& store_;
  std::optional<SqliteQuery> read_lock_;
  std::string restore_cache_;
  bool is_nested_ = false;
  bool is_open_ = false;
};

}  // namespace rasqal_ext::storage::sql
