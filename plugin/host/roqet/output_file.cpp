#include "plugin/host/roqet/output_file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>

namespace rasqal_ext::host::roqet {
namespace {

namespace files = storage::files;
using files::Path;

constexpr const char* descriptors = "/proc/self/fd";

Path folder_of(const Path& path) { return path.has_parent_path() ? path.parent_path() : "."; }

Path temporary_name(const Path& target) {
  return folder_of(target) / (".roqet-ext-output-" + std::to_string(getpid()));
}

/// The path has no circle of links.
std::optional<int> descriptor_named(Path path) {
  for (std::error_code error; std::filesystem::is_symlink(path, error);) {
    if (std::filesystem::equivalent(folder_of(path), descriptors, error)) return std::stoi(path.filename());
    path = path.parent_path() / std::filesystem::read_symlink(path);
  }
  return std::nullopt;
}

}  // namespace

OutputFile::OutputFile(const std::string& name) {
  struct stat status{};
  const bool is_there = stat(name.c_str(), &status) == 0;
  if (!is_there && errno != ENOENT) files::fail_to("write", name);
  own_descriptor_ = descriptor_named(name);
  if (own_descriptor_) return;
  if (is_there && !S_ISREG(status.st_mode)) {
    if (file_.emplace(name, O_WRONLY | O_NOCTTY).get() < 0) files::fail_to("write", name);
    return;
  }
  target_ = files::without_links(name);
  files::require_writable(target_);
  open_replacement();
}

void OutputFile::open_replacement() {
  const bool can_link = access(descriptors, X_OK) == 0;
  if (can_link && file_.emplace(folder_of(target_), O_WRONLY | O_TMPFILE).get() >= 0) return;
  if (can_link && errno != EOPNOTSUPP && errno != EISDIR) files::fail_to("write", target_);
  const Path& name = replacement_.emplace(temporary_name(target_)).path();
  if (file_.emplace(name, O_WRONLY | O_CREAT | O_EXCL).get() < 0) files::fail_to("write", target_);
  files::inherit_access(name, target_);
}

void OutputFile::commit() {
  if (is_stream()) return;
  if (fsync(descriptor()) != 0 && errno != EINVAL) files::fail_to("write", target_);
  if (!replacement_) {
    const Path nameless = Path(descriptors) / std::to_string(descriptor());
    files::inherit_access(nameless, target_);
    const Path& name = replacement_.emplace(temporary_name(target_)).path();
    if (linkat(AT_FDCWD, nameless.c_str(), AT_FDCWD, name.c_str(), AT_SYMLINK_FOLLOW) != 0)
      files::fail_to("replace", target_);
  }
  files::rename(replacement_->path(), target_);
}

}  // namespace rasqal_ext::host::roqet
