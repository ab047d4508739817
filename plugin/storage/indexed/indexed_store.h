#pragma once

#include <absl/functional/function_ref.h>

#include <atomic>
#include <memory>
#include <mutex>

#include "plugin/storage/store.h"

namespace rasqal_ext::storage {

/// Statements in memory. Any number of threads read snapshots, without waiting for the one that writes.
class IndexedStore final : public Store {
 public:
  /// Empty, and with Redland's view of graphs.
  IndexedStore();
  /// A dataset of files: it records empty graphs. The ids are those of `terms`.
  IndexedStore(Dictionary terms, Quads quads, QuadSet::Union with_union, bool holds_contexts = true);
  ~IndexedStore() override;

  std::shared_ptr<const Snapshot> snapshot() override;
  std::unique_ptr<Writer> begin() override;
  bool records_empty_graphs() const override { return records_empty_graphs_; }
  bool has_union_graph() const override;
  bool holds_contexts() const override { return holds_contexts_; }

  /// For statements that come one by one. They are indexed together, before the next snapshot.
  /// `number` puts the terms into the table that it is given, and they must share nothing with others.
  void stage(absl::FunctionRef<Quad(TermTable&)> number);
  /// False when the store lacks it.
  bool erase(const Value& context, const std::array<Value, 3>& triple);

 private:
  class State;
  class LockedWriter;

  std::shared_ptr<const State> current() const;
  void publish(QuadSet quads, PersistentMap<bool> graphs);
  void index_staged();
  void flatten_for_readers();
  void commit(const Changes& changes, const Dictionary& terms, const State& read);
  void collect_garbage();

  /// Recursive, because an application's function may change the model from inside an update.
  std::recursive_timed_mutex writing_;
  std::shared_ptr<TermTable> table_;
  Quads staged_;
  std::atomic<std::size_t> staged_count_ = 0;
  /// In bytes: all terms, and what was erased since garbage was last looked for.
  std::size_t term_bytes_ = 0;
  std::size_t erased_bytes_ = 0;
  TermId terms_weighed_ = 1;

  mutable std::mutex publishing_;
  std::shared_ptr<const State> current_;
  bool records_empty_graphs_;
  bool holds_contexts_ = true;
};

}  // namespace rasqal_ext::storage
