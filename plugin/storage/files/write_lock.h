#pragma once

#include <optional>
#include <string_view>

#include "plugin/storage/files/files.h"

namespace rasqal_ext::storage::files {

/// Keeps other processes of ours from changing a store. It goes with its process, however that ends.
class WriteLock {
 public:
  /// Waits as `wait_for_lock` does.
  WriteLock(std::string_view store_type, const Path& store);
  ~WriteLock();
  WriteLock(const WriteLock&) = delete;
  WriteLock& operator=(const WriteLock&) = delete;

 private:
  bool try_lock();

  Path path_;
  std::optional<Descriptor> file_;
};

}  // namespace rasqal_ext::storage::files
