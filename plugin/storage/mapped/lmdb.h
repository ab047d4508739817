#pragma once

#include <lmdb.h>

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "plugin/redland/handles.h"
#include "plugin/storage/files/files.h"

/// The `mapped` store. docs/mapped.md describes its format.
namespace rasqal_ext::storage::mapped {

/// Both throw a StoreFailure that names the store.
[[noreturn]] void refuse(const files::Path& folder, std::string_view reason);
[[noreturn]] void refuse_damaged(const files::Path& folder, std::string_view sign);

inline files::Path data_file(const files::Path& folder) { return folder / "data.mdb"; }

/// An LMDB environment. A process may have only one for each folder.
class Lmdb {
 public:
  Lmdb(files::Path folder, unsigned flags);

  const files::Path& folder() const { return folder_; }
  MDB_env* get() const { return environment_.get(); }
  int descriptor() const;
  std::uint64_t last_commit() const;
  void require(int status) const;

 private:
  files::Path folder_;
  redland::Owned<MDB_env, mdb_env_close> environment_;
};

/// A transaction of LMDB's. What it gives lies in the map, and lasts until it ends or changes something.
class LmdbTransaction {
 public:
  enum class Mode { Read, Write };
  struct Entry {
    std::string_view key, value;
  };

  /// One that writes must end on the same thread.
  LmdbTransaction(const Lmdb& lmdb, Mode mode);

  const files::Path& folder() const { return lmdb_->folder(); }
  /// The number of the commit that it reads, or will make.
  std::uint64_t id() const { return mdb_txn_id(transaction_.get()); }

  /// The first entry from a key on. It is found sooner by a cursor that was last near there.
  std::optional<Entry> seek(std::string_view key, std::size_t cursor = 0) {
    return move(cursor, key, MDB_SET_RANGE);
  }
  /// The one after the last that cursor 0 gave.
  std::optional<Entry> next() { return move(0, {}, MDB_NEXT); }

  void put(std::string_view key, std::string_view value);
  void erase(std::string_view key);
  void erase_all();
  /// Returns once it is on the disk.
  void commit();
  /// For a child process, which must leave its parent's transactions alone.
  void abandon();

 private:
  MDB_cursor* cursor(std::size_t number);
  std::optional<Entry> move(std::size_t number, std::string_view key, MDB_cursor_op operation);

  const Lmdb* lmdb_;
  Mode mode_;
  MDB_dbi database_ = 0;
  redland::Owned<MDB_txn, mdb_txn_abort> transaction_;
  std::array<redland::Owned<MDB_cursor, mdb_cursor_close>, 10> cursors_;
};

}  // namespace rasqal_ext::storage::mapped
