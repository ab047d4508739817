#pragma once

#include <absl/functional/function_ref.h>

#include "plugin/storage/mapped/lmdb.h"

namespace rasqal_ext::storage::mapped {

inline constexpr std::uint32_t format_version = 1;

/// False if the folder is missing or empty, or if its creation has not finished. It refuses a newer format,
/// and a folder of something else.
bool holds_store(const files::Path& folder);
void require_known_format(const files::Path& folder, std::uint32_t version);

/// The store is there only once `fill` has returned. False, without a call, if it is there already.
bool create_store(const files::Path& folder, absl::FunctionRef<void(const Lmdb&)> fill);

/// LMDB's lock for writers can be neither timed nor held across threads, so they queue on the folder first.
class FolderLock {
 public:
  enum class Mode { Exclusive, ExclusiveIfFree, Shared };

  /// Waits as `wait_for_lock` does, unless it is only wanted if free.
  FolderLock(const files::Path& folder, Mode mode);

  bool is_held() const { return is_held_; }

 private:
  files::Descriptor folder_;
  bool is_held_ = false;
};

}  // namespace rasqal_ext::storage::mapped
