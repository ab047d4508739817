#pragma once

#include <sqlite3.h>

#include <cstdint>
#include <map>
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
  /// A null is empty, or zero.
  std::string text(int column) const;
  std::int64_t number(int column) const { return sqlite3_column_int64(statement_.get(), column); }

 private:
  int checked(int status) const;

  sqlite3* database_;
  redland::Owned<sqlite3_stmt, sqlite3_finalize> statement_;
};

/// Prepared statements by their text. One that is in use is taken out, since scans nest.
class QueryCache {
  using Idle = std::multimap<std::string, SqliteQuery, std::less<>>;

 public:
  /// Ends the statement when it goes.
  class Loan {
   public:
    Loan(QueryCache& cache, std::string_view sql);
    ~Loan() {
      entry_.mapped().reset();
      idle_.insert(std::move(entry_));
    }
    Loan(const Loan&) = delete;
    Loan& operator=(const Loan&) = delete;

    SqliteQuery& operator*() const { return entry_.mapped(); }
    SqliteQuery* operator->() const { return &entry_.mapped(); }

   private:
    Idle& idle_;
    Idle::node_type entry_;
  };

  explicit QueryCache(sqlite3* database) : database_(database) {}

  sqlite3* database() const { return database_; }
  Loan operator[](std::string_view sql) { return {*this, sql}; }

 private:
  sqlite3* database_;
  Idle idle_;
};

}  // namespace rasqal_ext::storage::sql
