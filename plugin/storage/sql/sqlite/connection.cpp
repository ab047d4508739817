#include "plugin/storage/sql/sqlite/connection.h"

#include <utility>

namespace rasqal_ext::storage::sql {

SqliteConnection::SqliteConnection(redland::SqliteStore& store) : store_(store) {
  SqliteQuery cache(store_.database, "PRAGMA cache_size");
  cache.step();
  restore_cache_ = "PRAGMA cache_size = " + cache.text(0);
  // Up to 64 MB. With the usual 2, loads and joins go to the file for the same pages again and again.
  SqliteQuery(store_.database, "PRAGMA cache_size = -65536").step();
}

SqliteConnection::~SqliteConnection() {
  sqlite3_exec(store_.database, restore_cache_.c_str(), nullptr, nullptr, nullptr);
}

void SqliteConnection::check() {
  SqliteQuery first_fault(store_.database, "PRAGMA integrity_check(1)");
  if (first_fault.step() && first_fault.text(0) != "ok")
    fail("sqlite", "it is damaged: " + first_fault.text(0));
}

/// An unfinished statement holds the read lock, and lets the application begin and end transactions.
void SqliteConnection::begin_reading() {
  SqliteQuery lock(store_.database, "SELECT COUNT(*) FROM sqlite_master");
  lock.step();
  read_lock_ = std::move(lock);
}

void SqliteConnection::begin_writing() {
  is_nested_ = sqlite3_get_autocommit(store_.database) == 0;
  SqliteQuery begin(store_.database, is_nested_ ? "SAVEPOINT rasqal_ext" : "BEGIN IMMEDIATE");
  // The other writer is waiting for our readers, so waiting for it would be a deadlock.
  if (readers > 0 && begin.try_step() == SQLITE_BUSY) fail("sqlite", changed_since_read);
  if (readers == 0) begin.step();
  is_open_ = true;
}

void SqliteConnection::commit() {
  SqliteQuery(store_.database, is_nested_ ? "RELEASE rasqal_ext" : "COMMIT").step();
  is_open_ = false;
}

void SqliteConnection::end_writing() noexcept {
  if (!std::exchange(is_open_, false)) return;
  sqlite3_exec(store_.database, is_nested_ ? "ROLLBACK TO rasqal_ext; RELEASE rasqal_ext" : "ROLLBACK",
               nullptr, nullptr, nullptr);
  // A full disk ends the application's transaction too, and Redland could never begin another.
  if (sqlite3_get_autocommit(store_.database) != 0) store_.in_transaction = 0;
}

}  // namespace rasqal_ext::storage::sql
