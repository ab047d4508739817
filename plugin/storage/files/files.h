#pragma once

#include <cstdint>
#include <filesystem>
#include <string_view>

/// What the stores that live in files need of the file system. Errors are thrown, with the file's name.
namespace rasqal_ext::storage::files {

using Path = std::filesystem::path;

/// Gives the reason that `errno` has.
[[noreturn]] void fail_to(std::string_view action, const Path& path);

class Descriptor {
 public:
  /// Negative, with `errno` set, if the file cannot be opened.
  Descriptor(const Path& path, int flags);
  ~Descriptor();
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;

  int get() const { return number_; }

 private:
  int number_;
};

/// It differs once the file has been written or replaced. All zero for a missing file.
struct Version {
  std::uint64_t inode = 0;
  std::int64_t size = 0;
  std::int64_t modified_seconds = 0;
  std::int64_t modified_nanoseconds = 0;

  bool operator==(const Version&) const = default;
};
Version version_of(const Path& path);
inline bool is_there(const Path& path) { return version_of(path) != Version{}; }

/// The name of a file of ours that lies beside a store while it is changed.
Path beside(const Path& store, std::string_view purpose);
/// Where the file really is, so that replacing it keeps a symbolic link to it.
Path without_links(Path path);
/// Replacing a file does not need this right, but its owner expects it to count. A missing file passes.
void require_writable(const Path& path);
/// Gives a replacement the permissions of the file that it replaces, and its owner as far as that is allowed.
void inherit_access(const Path& replacement, const Path& original);

/// With `inherit_access`. Some file systems share the blocks, and take no time.
void copy(const Path& from, const Path& to);
void rename(const Path& from, const Path& to);
/// Waits until a file, or the names in a folder, are on the disk.
void sync(const Path& path);
void sync_folder_of(const Path& path);

/// Removes a file or a folder at once, in case a killed process left it, and again at the end.
class Temporary {
 public:
  explicit Temporary(Path path);
  ~Temporary();
  Temporary(const Temporary&) = delete;
  Temporary& operator=(const Temporary&) = delete;

  const Path& path() const { return path_; }

 private:
  Path path_;
};

}  // namespace rasqal_ext::storage::files
