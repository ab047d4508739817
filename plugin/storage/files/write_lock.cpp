#include "plugin/storage/files/write_lock.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>

#include "plugin/storage/waiting.h"

namespace rasqal_ext::storage::files {

WriteLock::WriteLock(std::string_view store_type, const Path& store) : path_(beside(store, "lock")) {
  wait_for_lock(store_type, [this] { return try_lock(); });
}

WriteLock::~WriteLock() { unlink(path_.c_str()); }

bool WriteLock::try_lock() {
  int file = file_.emplace(path_, O_RDWR | O_CREAT | O_NOFOLLOW).get();
  // Another user's file can be locked too, except on NFS.
  if (file < 0 && errno == EACCES) file = file_.emplace(path_, O_RDONLY | O_CREAT | O_NOFOLLOW).get();
  if (file < 0) fail_to("create", path_);
  if (flock(file, LOCK_EX | LOCK_NB) != 0) {
    if (errno != EWOULDBLOCK) fail_to("lock", path_);
    return false;
  }
  // The last holder may have removed the file since it was opened.
  struct stat locked{};
  return fstat(file, &locked) == 0 && locked.st_ino == version_of(path_).inode;
}

}  // namespace rasqal_ext::storage::files
