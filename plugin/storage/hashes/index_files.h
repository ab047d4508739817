#pragma once

#include <absl/functional/function_ref.h>

#include <array>
#include <string_view>
#include <vector>

#include "plugin/storage/files/files.h"

namespace rasqal_ext::storage::hashes {

/// The last two are optional.
inline constexpr std::array<std::string_view, 5> index_names{"sp2o", "po2s", "so2p", "contexts", "p2so"};

/// A stem is the name under which Redland opens a set of indexes.
files::Path file_of(const files::Path& stem, std::string_view index);

/// The files of one `hashes` store, which are replaced all at once and never changed.
///
/// A writer makes the new files in the folder STEM.rasqal-ext-new, and commits by renaming that to
/// STEM.rasqal-ext-saved. Then it links them into their places, and removes the folder. While the folder is
/// there, it is the store; if the writer is killed, the next one finishes its work.
class IndexFiles {
 public:
  struct State {
    files::Path stem;
    std::array<files::Version, index_names.size()> versions;

    bool operator==(const State&) const = default;
  };

  explicit IndexFiles(files::Path stem);

  /// Files that are opened between two calls with equal results belong together.
  State state() const;

  /// Both need the write lock.
  void finish_interrupted_commit() const;
  /// `change` gets the stem of a copy of these indexes, and leaves it saved and closed.
  void replace(const std::vector<std::string_view>& indexes,
               absl::FunctionRef<void(const files::Path&)> change) const;

 private:
  class Links;

  void remove_saved() const;

  files::Path stem_;
  files::Path new_;
  files::Path saved_;
};

}  // namespace rasqal_ext::storage::hashes
