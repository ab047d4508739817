#include "plugin/storage/mapped/environment.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <map>
#include <mutex>
#include <tuple>
#include <utility>

#include "plugin/storage/mapped/truncation.h"
#include "plugin/storage/store.h"
#include "plugin/storage/waiting.h"

namespace rasqal_ext::storage::mapped {
namespace {

using Mode = LmdbTransaction::Mode;

files::Path lock_file(const files::Path& folder) { return folder / "lock.mdb"; }

/// LMDB would leave the file sparse, and a reader on a full disk would die of SIGBUS. Its size also sets
/// the number of readers. False if this user may not write it.
bool allocate_lock_file(const files::Path& folder) {
  constexpr off_t size = 128 << 10;
  const bool is_new = !files::is_there(lock_file(folder));
  const files::Descriptor file(lock_file(folder), O_RDWR | O_CREAT);
  if (is_new) files::inherit_access(lock_file(folder), data_file(folder));
  return file.get() >= 0 && posix_fallocate(file.get(), 0, size) == 0;
}

struct Registry {
  struct Entry {
    std::unique_ptr<const Environment> environment;
    std::size_t users = 0;
  };

  std::mutex lock;
  std::map<std::tuple<pid_t, dev_t, ino_t>, Entry> open;
};

/// Never destroyed, since a host may free its models after our destructors have run.
Registry& registry() {
  static auto* const only = new Registry;
  return *only;
}

}  // namespace

/// It is closed under the registry's lock, since closing drops the process's locks on the files.
std::shared_ptr<const Environment> Environment::of(const files::Path& folder) {
  struct stat file{};
  if (stat(data_file(folder).c_str(), &file) != 0) {
    errno == ENOENT ? refuse_damaged(folder, "data.mdb is missing")
                    : files::fail_to("read", data_file(folder));
  }
  // LMDB would start a new database in an empty file.
  if (constexpr off_t two_pages = 8192; file.st_size < two_pages)
    refuse_damaged(folder, "data.mdb is truncated");
  const std::tuple key{getpid(), file.st_dev, file.st_ino};
  std::unique_lock guard(registry().lock);
  Registry::Entry& entry = registry().open[key];
  if (!entry.environment) entry.environment = std::make_unique<Environment>(folder);
  ++entry.users;
  guard.unlock();
  return {entry.environment.get(), [key](const Environment* environment) {
            const std::lock_guard closing(registry().lock);
            const auto found = registry().open.find(key);
            if (--found->second.users == 0 && !environment->is_inherited()) registry().open.erase(found);
          }};
}

Environment::Environment(const files::Path& folder)
    : process_(getpid()),
      lists_readers_(allocate_lock_file(folder)),
      is_writable_(lists_readers_ && faccessat(AT_FDCWD, data_file(folder).c_str(), W_OK, AT_EACCESS) == 0) {
  // If the first process to open it is killed meanwhile, LMDB lets the next go on with a lock file that
  // names an old commit. It is set right once all who came in that way have let go of it.
  wait_for_lock("mapped", [&] {
    std::optional<FolderLock> keeps_writers_out;
    if (!lists_readers_) keeps_writers_out.emplace(folder, FolderLock::Mode::Shared);
    lmdb_.emplace(folder, (is_writable_ ? 0U : MDB_RDONLY) | (lists_readers_ ? 0U : MDB_NOLOCK));
    const std::uint64_t last_commit = lmdb_->last_commit();
    {
      const LmdbTransaction reading(*lmdb_, Mode::Read);
      if (is_truncated(lmdb_->descriptor())) refuse_damaged(folder, "data.mdb is truncated");
      if (reading.id() != 0 && reading.id() + 1 >= last_commit) return true;
    }
    if (last_commit == 0) refuse_damaged(folder, "data.mdb holds nothing");
    lmdb_.reset();
    return false;
  });
}

bool Environment::is_inherited() const { return process_ != getpid(); }

void Environment::prepare_to_write() const {
  if (!is_writable_) {
    files::require_writable(data_file(lmdb_->folder()));
    files::require_writable(lock_file(lmdb_->folder()));
    refuse(lmdb_->folder(),
           "is open for reading only, since its files could not be written or the disk was full");
  }
  // Taking LMDB's lock finishes the commit of a writer that was killed in its last step.
  if (LmdbTransaction(*lmdb_, Mode::Write).id() != lmdb_->last_commit() + 1)
    refuse(lmdb_->folder(), "has a lock file that is out of date; close it in every program");
}

void Environment::write(absl::FunctionRef<void(LmdbTransaction&)> change) const {
  const off_t size = files::version_of(data_file(lmdb_->folder())).size;
  const std::uint64_t last_commit = lmdb_->last_commit();
  // A reader that was killed keeps its slot, and its pages from being used again.
  lmdb_->require(mdb_reader_check(lmdb_->get(), nullptr));
  try {
    LmdbTransaction writing(*lmdb_, Mode::Write);
    change(writing);
    writing.commit();
  } catch (const std::exception&) {
    try {
      // This fails if it was the last step that failed. The disk may have taken that all the same.
      const LmdbTransaction idle(*lmdb_, Mode::Write);
      if (size > 0 && lmdb_->last_commit() == last_commit) std::ignore = ftruncate(lmdb_->descriptor(), size);
    } catch (const StoreFailure&) {
      refuse(lmdb_->folder(),
             "could not finish its commit on the disk, so the update may or may not be saved");
    }
    throw;
  }
}

Reading::Reading(std::shared_ptr<const Environment> environment) : environment_(std::move(environment)) {
  const Lmdb& lmdb = environment_->lmdb();
  if (!environment_->lists_readers_) keeps_writers_out_.emplace(lmdb.folder(), FolderLock::Mode::Shared);
  if (transaction_.emplace(lmdb, Mode::Read).id() == lmdb.last_commit() || !environment_->is_writable_)
    return;
  // A writer was killed between its commit and telling the readers, who would not see it until the next.
  if (const FolderLock turn(lmdb.folder(), FolderLock::Mode::ExclusiveIfFree); turn.is_held()) {
    environment_->prepare_to_write();
    transaction_.emplace(lmdb, Mode::Read);
  }
}

Reading::~Reading() {
  if (environment_->is_inherited()) transaction_->abandon();
}

}  // namespace rasqal_ext::storage::mapped
