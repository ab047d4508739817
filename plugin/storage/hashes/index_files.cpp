#include "plugin/storage/hashes/index_files.h"

#include <sys/stat.h>
#include <unistd.h>

#include <list>
#include <string>
#include <utility>

#include "plugin/storage/store.h"

namespace rasqal_ext::storage::hashes {
namespace {

using files::is_there;
using files::Path;

Path stem_in(const Path& folder) { return folder / "store"; }

}  // namespace

Path file_of(const Path& stem, std::string_view index) {
  return stem.string() + "-" + std::string(index) + ".db";
}

/// A second name for each new file, beside the one that it replaces. They are made before the commit, so that
/// nothing after it needs space.
class IndexFiles::Links {
 public:
  Links(const Path& new_stem, const Path& stem) {
    for (const std::string_view index : index_names) {
      const Path source = file_of(new_stem, index);
      if (!is_there(source)) continue;
      const Path& target = targets_.emplace_back(files::without_links(file_of(stem, index)));
      const Path& name = names_.emplace_back(files::beside(target, "new")).path();
      if (link(source.c_str(), name.c_str()) == 0) continue;
      files::copy(source, name);
      files::sync(name);
    }
  }

  bool has_replaced_any() const { return has_replaced_any_; }
  void put_in_place() {
    for (auto name = names_.begin(); const Path& target : targets_) {
      files::rename(name++->path(), target);
      has_replaced_any_ = true;
    }
    for (const Path& target : targets_) files::sync_folder_of(target);
  }

 private:
  std::vector<Path> targets_;
  std::list<files::Temporary> names_;
  bool has_replaced_any_ = false;
};

IndexFiles::IndexFiles(Path stem)
    : stem_(std::move(stem)), new_(files::beside(stem_, "new")), saved_(files::beside(stem_, "saved")) {}

IndexFiles::State IndexFiles::state() const {
  State state{is_there(saved_) ? stem_in(saved_) : stem_, {}};
  for (std::size_t index = 0; index < index_names.size(); ++index)
    state.versions[index] = files::version_of(file_of(state.stem, index_names[index]));
  return state;
}

/// In one step, so that no reader takes a part of it for the store.
void IndexFiles::remove_saved() const {
  const files::Temporary unwanted(new_);
  files::rename(saved_, unwanted.path());
  files::sync_folder_of(saved_);
}

void IndexFiles::finish_interrupted_commit() const {
  if (!is_there(saved_)) return;
  Links(stem_in(saved_), stem_).put_in_place();
  remove_saved();
}

void IndexFiles::replace(const std::vector<std::string_view>& indexes,
                         absl::FunctionRef<void(const Path&)> change) const {
  const State before = state();
  const files::Temporary folder(new_);
  if (mkdir(new_.c_str(), ACCESSPERMS) != 0) files::fail_to("create", new_);
  files::inherit_access(new_, stem_.parent_path() / ".");
  for (const std::string_view index : indexes) {
    files::require_writable(file_of(stem_, index));
    files::copy(file_of(stem_, index), file_of(stem_in(new_), index));
  }
  change(stem_in(new_));
  for (const std::string_view index : index_names) {
    if (const Path file = file_of(stem_in(new_), index); is_there(file)) files::sync(file);
  }
  files::sync(new_);
  Links links(stem_in(new_), stem_);
  // Stock Redland takes no lock.
  if (state() != before) fail("hashes", changed_since_read);

  files::rename(new_, saved_);
  try {
    files::sync_folder_of(saved_);
    links.put_in_place();
    remove_saved();
  } catch (const StoreFailure& failure) {
    if (links.has_replaced_any())
      fail("hashes",
           "the update is saved, but only the next one can tidy up: " + std::string(failure.what()));
    remove_saved();
    throw;
  }
}

}  // namespace rasqal_ext::storage::hashes
