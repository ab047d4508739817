#include "plugin/storage/mapped/lmdb.h"

#include <sys/resource.h>
#include <sys/stat.h>

#include <algorithm>
#include <cerrno>
#include <tuple>
#include <utility>

#include "plugin/storage/store.h"

namespace rasqal_ext::storage::mapped {
namespace {

/// A map cannot grow while anyone in the process reads it, so it starts large. It only takes addresses.
std::size_t room_to_grow(std::size_t file_size) {
  constexpr std::size_t least = std::size_t{256} << 30;
  rlimit addresses{};
  getrlimit(RLIMIT_AS, &addresses);
  return std::min<std::size_t>(std::max(least, 3 * file_size), addresses.rlim_cur / 4);
}

MDB_val as_value(std::string_view bytes) { return {bytes.size(), const_cast<char*>(bytes.data())}; }
std::string_view as_bytes(MDB_val value) { return {static_cast<const char*>(value.mv_data), value.mv_size}; }

}  // namespace

void refuse(const files::Path& folder, std::string_view reason) {
  throw StoreFailure("the mapped store '" + folder.string() + "' " + std::string(reason));
}

void refuse_damaged(const files::Path& folder, std::string_view sign) {
  refuse(folder, "is damaged: " + std::string(sign));
}

Lmdb::Lmdb(files::Path folder, unsigned flags) : folder_(std::move(folder)) {
  constexpr std::size_t least_room = 16 << 20;
  const auto file_size = static_cast<std::size_t>(files::version_of(data_file(folder_)).size);
  int status = ENOMEM;
  for (std::size_t room = room_to_grow(file_size); status == ENOMEM && room >= least_room; room /= 4) {
    MDB_env* created = nullptr;
    require(mdb_env_create(&created));
    environment_.reset(created);
    require(mdb_env_set_mapsize(created, (file_size + room) / least_room * least_room));
    status = mdb_env_open(created, folder_.c_str(), flags | MDB_NOTLS, DEFFILEMODE);
  }
  require(status);
}

int Lmdb::descriptor() const {
  int file = -1;
  require(mdb_env_get_fd(get(), &file));
  return file;
}

std::uint64_t Lmdb::last_commit() const {
  MDB_envinfo information{};
  require(mdb_env_info(get(), &information));
  return information.me_last_txnid;
}

void Lmdb::require(int status) const {
  switch (status) {
    case MDB_SUCCESS: return;
    case MDB_INVALID:
    case MDB_CORRUPTED:
    case MDB_PAGE_NOTFOUND:
    case MDB_NOTFOUND: refuse_damaged(folder_, mdb_strerror(status));
    case MDB_MAP_FULL:
    case MDB_MAP_RESIZED:
      refuse(folder_, "has outgrown the addresses that were set aside for it; open it again");
    case MDB_PANIC: refuse(folder_, "failed to write earlier; open it again");
    // LMDB gives this for a short write too.
    case EIO: refuse(folder_, "could not be written: the disk is full, or has failed");
    default: refuse(folder_, std::string("failed: ") + mdb_strerror(status));
  }
}

LmdbTransaction::LmdbTransaction(const Lmdb& lmdb, Mode mode) : lmdb_(&lmdb), mode_(mode) {
  const unsigned flags = mode == Mode::Read ? MDB_RDONLY : 0;
  MDB_txn* begun = nullptr;
  int status = mdb_txn_begin(lmdb.get(), nullptr, flags, &begun);
  if (status == MDB_READERS_FULL && mdb_reader_check(lmdb.get(), nullptr) == MDB_SUCCESS)
    status = mdb_txn_begin(lmdb.get(), nullptr, flags, &begun);
  lmdb.require(status);
  transaction_.reset(begun);
  lmdb.require(mdb_dbi_open(begun, nullptr, 0, &database_));
}

MDB_cursor* LmdbTransaction::cursor(std::size_t number) {
  // Each change would have to move them all.
  if (mode_ == Mode::Write) number = 0;
  if (!cursors_.at(number)) {
    MDB_cursor* opened = nullptr;
    lmdb_->require(mdb_cursor_open(transaction_.get(), database_, &opened));
    cursors_[number].reset(opened);
  }
  return cursors_[number].get();
}

std::optional<LmdbTransaction::Entry> LmdbTransaction::move(std::size_t number, std::string_view key,
                                                            MDB_cursor_op operation) {
  MDB_val found_key = as_value(key);
  MDB_val value{};
  const int status = mdb_cursor_get(cursor(number), &found_key, &value, operation);
  if (status == MDB_NOTFOUND) return std::nullopt;
  lmdb_->require(status);
  return Entry{as_bytes(found_key), as_bytes(value)};
}

void LmdbTransaction::put(std::string_view key, std::string_view value) {
  MDB_val key_bytes = as_value(key);
  MDB_val value_bytes = as_value(value);
  lmdb_->require(mdb_cursor_put(cursor(0), &key_bytes, &value_bytes, 0));
}

void LmdbTransaction::erase(std::string_view key) {
  if (move(0, key, MDB_SET_KEY)) lmdb_->require(mdb_cursor_del(cursor(0), 0));
}

void LmdbTransaction::erase_all() { lmdb_->require(mdb_drop(transaction_.get(), database_, 0)); }

void LmdbTransaction::commit() {
  cursors_ = {};
  lmdb_->require(mdb_txn_commit(transaction_.release()));
}

void LmdbTransaction::abandon() { std::ignore = transaction_.release(); }

}  // namespace rasqal_ext::storage::mapped
