#pragma once

#include <absl/container/flat_hash_map.h>

#include <memory>
#include <optional>

#include "datatypes/limits/rights.h"
#include "plugin/storage/delegate.h"
#include "plugin/storage/transaction.h"

namespace rasqal_ext::storage {

/// One request's use of a store: its snapshot, its terms, and its transaction once it has one.
/// What is not committed goes with it.
class Session {
 public:
  struct Options {
    /// `every_context` or `no_context`.
    TermId default_context = every_context;
    Rights rights;
    /// Keeps other writers out from before the snapshot is taken.
    bool will_write = false;
  };

  Session(const std::shared_ptr<Store>& store, const Options& options);
  /// For another thread of the same request, which only reads. `terms` extend those of `state`.
  Session(const Session& main, const Snapshot& state, const StoredTerms& terms);
  ~Session();
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;

  /// The snapshot, with the request's own changes.
  const Snapshot& state() const { return *state_; }
  Dictionary& terms() { return terms_; }
  bool records_empty_graphs() const { return store_->records_empty_graphs(); }
  bool holds_contexts() const { return store_->holds_contexts(); }
  const StoredSpellings* spellings() const { return snapshot_->spellings(); }
  TermId default_context() const { return store_->has_union_graph() ? options_.default_context : no_context; }
  /// Inserting into `every_context` gives a statement no context; erasing takes it from them all.
  std::shared_ptr<Graph> graph(TermId context);
  /// The reverse. Empty unless the graph is one of the store's.
  static std::optional<TermId> context_of(const Graph& graph);

  /// Null unless the store is a SPARQL service. It does not see the request's changes.
  Endpoint* endpoint() const { return snapshot_->endpoint(); }
  bool has_changes() const { return transaction_ && !transaction_->savepoint()->empty(); }
  /// Whether the graph is one of the store's, which solves patterns itself, and the request has changed
  /// nothing.
  bool has_delegate(const Graph& graph) const;
  /// Null unless it has a delegate, and that takes the pattern.
  std::unique_ptr<Solutions> solve(const Graph& graph, const BasicGraphPattern& pattern) const;

  /// Begins it, if the request has the right and has not yet.
  Transaction& transaction();
  /// Whether the store is locked for this request.
  bool is_writing() const { return transaction_ && transaction_->is_open(); }
  Transaction::Savepoint savepoint() const { return transaction_ ? transaction_->savepoint() : nullptr; }
  void roll_back_to(Transaction::Savepoint savepoint);
  void commit();

 private:
  class ContextGraph;

  Session(std::unique_ptr<Writer> writer, std::shared_ptr<Store> store, const Options& options);

  Options options_;
  std::shared_ptr<Store> store_;
  std::shared_ptr<const Snapshot> snapshot_;
  Dictionary terms_;
  std::optional<Transaction> transaction_;
  const Snapshot* state_;
  absl::flat_hash_map<TermId, std::shared_ptr<Graph>> graphs_;
};

}  // namespace rasqal_ext::storage
