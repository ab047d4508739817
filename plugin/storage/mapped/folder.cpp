#include "plugin/storage/mapped/folder.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <charconv>

#include "plugin/storage/store.h"
#include "plugin/storage/waiting.h"

namespace rasqal_ext::storage::mapped {
namespace {

constexpr std::string_view label_name = "rasqal-ext-format";
constexpr std::string_view unfinished_label_name = "rasqal-ext-format.new";
constexpr std::string_view label_start = "mapped ";

bool has_label(const files::Path& folder) {
  const files::Descriptor file(folder / label_name, O_RDONLY);
  if (file.get() < 0 && errno == ENOENT) return false;
  std::array<char, 32> buffer{};
  const ssize_t size = file.get() < 0 ? -1 : read(file.get(), buffer.data(), buffer.size());
  if (size < 0) files::fail_to("read", folder / label_name);
  const std::string_view label(buffer.data(), static_cast<std::size_t>(size));
  std::uint32_t version = 0;
  if (label.starts_with(label_start))
    std::from_chars(label.data() + label_start.size(), label.end(), version);
  require_known_format(folder, version);
  return true;
}

void write_unfinished_label(const files::Path& folder) {
  const files::Path path = folder / unfinished_label_name;
  const std::string label = std::string(label_start) + std::to_string(format_version) + "\n";
  const files::Descriptor file(path, O_WRONLY | O_CREAT | O_TRUNC);
  errno = file.get() < 0 ? errno : ENOSPC;
  if (file.get() < 0 || write(file.get(), label.data(), label.size()) != std::ssize(label))
    files::fail_to("write", path);
  files::sync(path);
  files::sync(folder);
}

}  // namespace

void require_known_format(const files::Path& folder, std::uint32_t version) {
  if (version == 0) refuse_damaged(folder, "it does not say which format it has");
  if (version > format_version) {
    refuse(folder, "has format " + std::to_string(version) +
                       ", which needs a newer rasqal-ext; this one reads format " +
                       std::to_string(format_version));
  }
}

bool holds_store(const files::Path& folder) {
  const auto refuse_other = [&](const char* reason) {
    throw StoreFailure("'" + folder.string() + "' is not a mapped store: " + reason);
  };
  if (!files::is_there(folder)) return false;
  if (!std::filesystem::is_directory(folder)) refuse_other("it is no folder");
  if (has_label(folder)) return true;
  const bool has_files =
      std::ranges::any_of(std::filesystem::directory_iterator(folder),
                          [](const auto& entry) { return entry.path().filename() != "lost+found"; });
  if (!has_files || files::is_there(folder / unfinished_label_name)) return false;
  // Another process may just have finished it.
  if (!has_label(folder)) refuse_other("the folder holds other files");
  return true;
}

bool create_store(const files::Path& folder, absl::FunctionRef<void(const Lmdb&)> fill) {
  if (holds_store(folder)) return false;
  if (mkdir(folder.c_str(), ACCESSPERMS) != 0 && errno != EEXIST) files::fail_to("create", folder);
  const FolderLock lock(folder, FolderLock::Mode::Exclusive);
  if (holds_store(folder)) return false;
  write_unfinished_label(folder);
  try {
    unlink(data_file(folder).c_str());
    fill(Lmdb(folder, MDB_NOLOCK));
  } catch (...) {
    unlink(data_file(folder).c_str());
    throw;
  }
  files::sync(folder);
  files::rename(folder / unfinished_label_name, folder / label_name);
  files::sync(folder);
  files::sync(folder / "..");
  return true;
}

FolderLock::FolderLock(const files::Path& folder, Mode mode) : folder_(folder, O_RDONLY | O_DIRECTORY) {
  if (folder_.get() < 0) files::fail_to("lock", folder);
  wait_for_lock("mapped", [&] {
    is_held_ = flock(folder_.get(), (mode == Mode::Shared ? LOCK_SH : LOCK_EX) | LOCK_NB) == 0;
    if (!is_held_ && errno != EWOULDBLOCK) files::fail_to("lock", folder);
    return is_held_ || mode == Mode::ExclusiveIfFree;
  });
}

}  // namespace rasqal_ext::storage::mapped
