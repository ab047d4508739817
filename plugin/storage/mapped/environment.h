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
  /// Without the right to write LMDB's table of readers, a reader must keep writers out.
  bool lists_readers() const { return lists_readers_; }

  /// The rest is for the holder of the exclusive FolderLock. This comes before its snapshot.
  void prepare_to_write() const;
  /// Commits what `change` does, or throws and leaves the store as it was.
  void write(absl::FunctionRef<void(LmdbTransaction&)> change) const;

 private:
  std::optional<Lmdb> lmdb_;
  pid_t process_;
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

  const std::shared_ptr<const Environment> environment;

 private:
  std::optional<FolderLock> keeps_writers_out_;

 public:
  LmdbTransaction transaction;
};

}  // namespace rasqal_ext::storage::mapped
