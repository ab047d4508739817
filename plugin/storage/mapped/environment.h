#pragma once

#include <absl/functional/function_ref.h>
#include <sys/types.h>

#include <memory>
#include <optional>

#include "plugin/storage/mapped/folder.h"

namespace rasqal_ext::storage::mapped {

/// This process's one opening of a store. Any thread may use it.
class Environment {
 public:
  /// The folder holds a store.
  static std::shared_ptr<const Environment> of(const files::Path& folder);
  explicit Environment(const files::Path& folder);

  const Lmdb& lmdb() const { return *lmdb_; }
  /// After a fork, the child must neither use nor close it.
  bool is_inherited() const;

  /// The rest is for the holder of the exclusive FolderLock. This comes before its snapshot.
  void prepare_to_write() const;
  /// Commits what `change` does, or throws and leaves the store as it was.
  void write(absl::FunctionRef<void(LmdbTransaction&)> change) const;

 private:
  friend class Reading;

  std::optional<Lmdb> lmdb_;
  pid_t process_;
  /// Without the right to write LMDB's table of readers, a reader must keep writers out.
  bool lists_readers_;
  bool is_writable_;
};

/// A transaction that reads, with what it needs to stay valid.
class Reading {
 public:
  explicit Reading(std::shared_ptr<const Environment> environment);
  ~Reading();
  Reading(const Reading&) = delete;
  Reading& operator=(const Reading&) = delete;

  const std::shared_ptr<const Environment>& environment() const { return environment_; }
  LmdbTransaction& transaction() { return *transaction_; }

 private:
  std::shared_ptr<const Environment> environment_;
  std::optional<FolderLock> keeps_writers_out_;
  std::optional<LmdbTransaction> transaction_;
};

}  // namespace rasqal_ext::storage::mapped
