#include "plugin/storage/sql/sqlite/query.h"

#include "datatypes/limits/current_query.h"
#include "plugin/storage/sql/connection.h"
#include "plugin/storage/waiting.h"

namespace rasqal_ext::storage::sql {

SqliteQuery::SqliteQuery(sqlite3* database, const std::string& sql) : database_(database) {
  sqlite3_stmt* prepared = nullptr;
  wait_for_lock("sqlite", [&] {
    return checked(sqlite3_prepare_v2(database, sql.c_str(), -1, &prepared, nullptr)) != SQLITE_BUSY;
  });
  statement_.reset(prepared);
}

int SqliteQuery::checked(int status) const {
  if (status != SQLITE_OK && status != SQLITE_ROW && status != SQLITE_DONE && status != SQLITE_BUSY)
    fail("sqlite", sqlite3_errmsg(database_));
  return status;
}

SqliteQuery& SqliteQuery::reset() {
  sqlite3_reset(statement_.get());
  sqlite3_clear_bindings(statement_.get());
  return *this;
}

SqliteQuery& SqliteQuery::bind(int parameter, const std::string& text) {
  checked(sqlite3_bind_text64(statement_.get(), parameter, text.data(), text.size(), SQLITE_TRANSIENT,
                              SQLITE_UTF8));
  return *this;
}

SqliteQuery& SqliteQuery::bind(int parameter, std::int64_t number) {
  checked(sqlite3_bind_int64(statement_.get(), parameter, number));
  return *this;
}

int SqliteQuery::try_step() {
  current_budget().tick(16);
  return checked(sqlite3_step(statement_.get()));
}

bool SqliteQuery::step() {
  int status = try_step();
  if (status == SQLITE_BUSY) wait_for_lock("sqlite", [&] { return (status = try_step()) != SQLITE_BUSY; });
  return status == SQLITE_ROW;
}

std::string SqliteQuery::text(int column) const {
  if (is_null(column)) return {};
  const char* start = redland::chars(redland::made(sqlite3_column_text(statement_.get(), column)));
  return {start, static_cast<std::size_t>(sqlite3_column_bytes(statement_.get(), column))};
}

QueryCache::Loan::Loan(QueryCache& cache, std::string_view sql) : idle_(cache.idle_) {
  const auto found = idle_.find(sql);
  entry_ = idle_.extract(
      found != idle_.end() ? found : idle_.emplace(sql, SqliteQuery(cache.database_, std::string(sql))));
}

}  // namespace rasqal_ext::storage::sql
