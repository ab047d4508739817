#include "plugin/storage/mapped/mapped_store.h"

#include <utility>

#include "plugin/storage/mapped/check.h"
#include "plugin/storage/mapped/new_terms.h"
#include "plugin/storage/mapped/statement_editor.h"
#include "plugin/storage/mapped/term_record.h"

namespace rasqal_ext::storage::mapped {
namespace {

const MappedSnapshot& as_mapped(const Snapshot& snapshot) {
  return static_cast<const MappedSnapshot&>(snapshot);
}

/// The turn of one writer.
struct Turn {
  explicit Turn(std::shared_ptr<const Environment> opened)
      : environment(std::move(opened)), lock(environment->lmdb().folder(), FolderLock::Mode::Exclusive) {
    environment->prepare_to_write();
  }

  std::shared_ptr<const Environment> environment;
  FolderLock lock;
};

Quads erasures(const Changes& changes, const Snapshot& base) {
  Quads erased;
  const auto note = [&](TermId context, const Triple& triple) {
    if (std::ranges::max(triple) < base.terms().end() && changes.removes(context, triple))
      erased[context].push_back(triple);
  };
  for (const TermId context : changes.erased.contexts()) {
    for_each(changes.erased.graph(context), [&](const Triple& triple) { note(context, triple); });
  }
  for_each(changes.erased_everywhere, [&](const Triple& triple) {
    for (const TermId context : base.contexts_of(triple)) note(context, triple);
  });
  return erased;
}

}  // namespace

class MappedStore::MappedWriter final : public Writer, private QuadSink {
 public:
  explicit MappedWriter(MappedStore& store)
      : turn_(store.environment_to_write()), base_(store.snapshot()), new_terms_(as_mapped(*base_)) {}

  QuadSink* bulk_loader() override { return this; }

  void commit(const Changes& changes, const Dictionary& terms, const Snapshot& read) override {
    const MappedSnapshot& base = as_mapped(*base_);
    // The ids of removed terms are used again.
    if (as_mapped(read).commit() != base.commit()) fail("mapped", changed_since_read);
    add_inserted(changes.inserted, terms);
    Quads erased = erasures(changes, base);
    turn_.environment->write([&](LmdbTransaction& transaction) {
      if (transaction.id() != base.commit() + 1) fail("mapped", changed_since_read);
      new_terms_.write(transaction);
      if (new_terms_.end() != base.terms().end()) write_header(transaction, new_terms_.end());
      StatementEditor statements(transaction);
      statements.erase(std::move(erased));
      statements.insert(std::move(inserted_));
      remove_terms(transaction, base.terms(), statements.unused_terms());
      current_budget().poll();
    });
  }

 private:
  TermId intern(Kind kind, std::string_view text) override {
    return new_terms_.intern(record_of(kind, text, room_));
  }
  TermId intern(const Value& term) override { return new_terms_.intern(record_of(term, room_)); }
  void add(const Quad& quad) override { inserted_[quad.context].push_back(quad.triple); }

  void add_inserted(const QuadSet& inserted, const Dictionary& terms) {
    const TermId first_own = base_->terms().end();
    std::vector<TermId> known(terms.end() - first_own);
    const auto stored = [&](TermId id) {
      if (id < first_own) return id;
      TermId& own = known[id - first_own];
      return own != no_term ? own : (own = intern(terms[id]));
    };
    for (const TermId context : inserted.contexts()) {
      for_each(inserted.graph(context), [&](const Triple& triple) {
        add({{stored(triple[0]), stored(triple[1]), stored(triple[2])}, stored(context)});
      });
    }
  }

  Turn turn_;
  std::shared_ptr<const Snapshot> base_;
  NewTerms new_terms_;
  Quads inserted_;
  std::string room_;
};

bool MappedStore::create(const files::Path& folder) {
  return create_store(folder, [](const Lmdb& lmdb) {
    LmdbTransaction transaction(lmdb, LmdbTransaction::Mode::Write);
    write_header(transaction, Header().end_of_terms);
    transaction.commit();
  });
}

MappedStore::MappedStore(const files::Path& folder, bool may_write)
    : folder_(std::filesystem::absolute(folder)),
      may_write_(may_write),
      environment_(Environment::of(folder_)) {}

MappedStore::~MappedStore() = default;

std::shared_ptr<const Environment> MappedStore::environment() {
  const std::lock_guard guard(lock_);
  if (environment_->is_inherited()) {
    environment_ = Environment::of(folder_);
    idle_.reset();
  }
  return environment_;
}

std::shared_ptr<const Environment> MappedStore::environment_to_write() {
  if (!may_write_) refuse(folder_, "was opened with write='no'");
  return environment();
}

std::shared_ptr<const Snapshot> MappedStore::snapshot() {
  auto reading = std::make_unique<Reading>(environment());
  const Environment* opened = reading->environment().get();
  std::unique_lock guard(lock_);
  std::unique_ptr<MappedSnapshot> snapshot = std::move(idle_);
  guard.unlock();
  if (snapshot && snapshot->commit() == reading->transaction().id()) {
    snapshot->resume(std::move(reading));
  } else {
    snapshot = std::make_unique<MappedSnapshot>(std::move(reading));
  }
  return {snapshot.release(), [store = shared_from_this(), opened](MappedSnapshot* ended) {
            std::unique_ptr<MappedSnapshot> owned(ended);
            owned->pause();
            const std::lock_guard keeping(store->lock_);
            if (opened == store->environment_.get()) store->idle_.swap(owned);
          }};
}

std::unique_ptr<Writer> MappedStore::begin() { return std::make_unique<MappedWriter>(*this); }

void MappedStore::clear() {
  Turn(environment_to_write()).environment->write([](LmdbTransaction& transaction) {
    transaction.erase_all();
    write_header(transaction, Header().end_of_terms);
  });
}

std::size_t MappedStore::check() {
  return mapped::check(MappedSnapshot(std::make_unique<Reading>(environment())));
}

bool MappedStore::copy_to(const files::Path& folder) {
  Reading reading(environment());
  LmdbTransaction& original = reading.transaction();
  read_header(original);
  return create_store(folder, [&](const Lmdb& lmdb) {
    files::inherit_access(data_file(folder), data_file(folder_));
    for (auto entry = original.seek(Key::first().bytes()); entry;) {
      LmdbTransaction copy(lmdb, LmdbTransaction::Mode::Write);
      constexpr std::size_t bytes_in_memory = 64 << 20;
      for (std::size_t bytes = 0; entry && bytes < bytes_in_memory; entry = original.next()) {
        current_budget().tick(256);
        require_intact(original, *entry);
        copy.put(entry->key, entry->value);
        bytes += entry->key.size() + entry->value.size();
      }
      copy.commit();
    }
  });
}

}  // namespace rasqal_ext::storage::mapped
