#pragma once

#include <sqlite3.h>

#include <cstdint>
#include <string>
#include <string_view>

#include "plugin/redland/handles.h"

namespace rasqal_ext::storage::sql {

/// A prepared statement of SQLite's. It waits for locks, and throws errors.
class SqliteQuery {
 public:
  SqliteQuery(sqlite3* database, const std::string& sql);

  /// Starts it anew. Parameters that are not bound again are null.
  SqliteQuery& reset();
  SqliteQuery& bind(int parameter, const std::string& text);
  SqliteQuery& bind(int parameter, std::int64_t number);
  /// False when there are no more rows.
  bool step();
  /// As `step`, but gives SQLITE_ROW, SQLITE_DONE or, at once, SQLITE_BUSY.
  int try_step();

  bool is_null(int column) const { return sqlite3_column_type(statement_.get(), column) == SQLITE_NULL; }
  std::string text(int column) const;
  std::int64_t number(int column) const { return sqlite3_column_int64(statement_.get(), column); }

 private:
  int checked(int status) const;

  sqlite3* database_;
  redland::Owned<sqlite3_stmt, sqlite3_finalize> statement_;
};

}  // namespace rasqal_ext::storage::sql
