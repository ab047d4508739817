#include "plugin/storage/files/files.h"

#include <fcntl.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <string>
#include <system_error>
#include <utility>

#include "datatypes/limits/current_query.h"
#include "plugin/storage/store.h"

namespace rasqal_ext::storage::files {

void fail_to(std::string_view action, const Path& path) {
  const std::string reason = std::generic_category().message(errno);
  throw StoreFailure("cannot " + std::string(action) + " '" + path.string() + "': " + reason);
}

Descriptor::Descriptor(const Path& path, int flags)
    : number_(open(path.c_str(), flags | O_CLOEXEC, DEFFILEMODE)) {}

Descriptor::~Descriptor() {
  if (number_ >= 0) close(number_);
}

Version version_of(const Path& path) {
  struct stat status{};
  if (stat(path.c_str(), &status) != 0 && errno != ENOENT) fail_to("read", path);
  return {status.st_ino, status.st_size, status.st_mtim.tv_sec, status.st_mtim.tv_nsec};
}

Path beside(const Path& store, std::string_view purpose) {
  return store.string() + ".rasqal-ext-" + std::string(purpose);
}

Path without_links(Path path) {
  constexpr int most_links = 40;
  std::error_code error;
  for (int links = 0; links < most_links; ++links) {
    const Path target = std::filesystem::read_symlink(path, error);
    if (error) break;
    path = path.parent_path() / target;
  }
  return path;
}

void require_writable(const Path& path) {
  if (faccessat(AT_FDCWD, path.c_str(), W_OK, AT_EACCESS) != 0 && errno != ENOENT) fail_to("write", path);
}

void inherit_access(const Path& replacement, const Path& original) {
  struct stat status{};
  if (stat(original.c_str(), &status) != 0) return;
  constexpr auto same_owner = static_cast<uid_t>(-1);
  const bool keeps_group = chown(replacement.c_str(), status.st_uid, status.st_gid) == 0 ||
                           chown(replacement.c_str(), same_owner, status.st_gid) == 0;
  // Another group must not gain the rights of that one. A file system without permissions refuses this.
  const mode_t others_as_group = (status.st_mode & S_IRWXO) << 3U;
  mode_t mode = status.st_mode & (S_ISDIR(status.st_mode) ? ALLPERMS : ACCESSPERMS);
  if (!keeps_group) mode = (mode & ~mode_t{S_IRWXG}) | others_as_group;
  chmod(replacement.c_str(), mode);
}

void copy(const Path& from, const Path& to) {
  constexpr std::size_t bytes_between_polls = 16 << 20;
  const Descriptor source(from, O_RDONLY);
  if (source.get() < 0) fail_to("read", from);
  const Descriptor target(to, O_WRONLY | O_CREAT | O_EXCL);
  if (target.get() < 0) fail_to("create", to);
  inherit_access(to, from);
  for (ssize_t copied = 1; copied != 0; current_budget().poll()) {
    copied = copy_file_range(source.get(), nullptr, target.get(), nullptr, bytes_between_polls, 0);
    if (copied < 0) copied = sendfile(target.get(), source.get(), nullptr, bytes_between_polls);
    if (copied < 0 && errno != EINTR) fail_to("write", to);
  }
}

void rename(const Path& from, const Path& to) {
  if (std::rename(from.c_str(), to.c_str()) != 0) fail_to("replace", to);
}

void sync(const Path& path) {
  const Descriptor file(path, O_RDONLY);
  // Some file systems cannot sync a folder.
  if (file.get() < 0 || (fsync(file.get()) != 0 && errno != EINVAL)) fail_to("save", path);
}

void sync_folder_of(const Path& path) { sync(path.has_parent_path() ? path.parent_path() : "."); }

Temporary::Temporary(Path path) : path_(std::move(path)) {
  std::error_code error;
  std::filesystem::remove_all(path_, error);
  errno = error.value();
  if (error) fail_to("remove", path_);
}

Temporary::~Temporary() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

}  // namespace rasqal_ext::storage::files
