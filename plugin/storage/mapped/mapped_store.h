#pragma once

#include <memory>
#include <mutex>

#include "plugin/storage/files/files.h"
#include "plugin/storage/store.h"

namespace rasqal_ext::storage::mapped {

class Environment;
class MappedSnapshot;

/// Statements in a folder, read in place through a map. Any number of threads and processes read snapshots,
/// without waiting for the one that writes.
class MappedStore final : public Store, public std::enable_shared_from_this<MappedStore> {
 public:
  /// Makes an empty one. False if the folder has a store already.
  static bool create(const files::Path& folder);
  /// The folder holds a store.
  MappedStore(const files::Path& folder, bool may_write);
  ~MappedStore() override;

  const files::Path& folder() const { return folder_; }

  std::shared_ptr<const Snapshot> snapshot() override;
  std::unique_ptr<Writer> begin() override;
  std::size_t check() override;

  /// Empties it.
  void clear();
  /// Copies one state into a new store, without the free pages. False if the folder has a store already.
  bool copy_to(const files::Path& folder);

 private:
  class MappedWriter;

  std::shared_ptr<const Environment> environment();
  std::shared_ptr<const Environment> environment_to_write();

  files::Path folder_;
  bool may_write_;
  std::mutex lock_;
  std::shared_ptr<const Environment> environment_;
  /// The last that was given back, which the next request takes unless the store has changed.
  std::unique_ptr<MappedSnapshot> idle_;
};

}  // namespace rasqal_ext::storage::mapped
