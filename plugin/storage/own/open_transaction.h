#pragma once

#include <memory>
#include <optional>

#include "plugin/storage/transaction.h"

namespace rasqal_ext::storage {

/// An application's transaction: a store with changes laid over it that are not saved yet. Requests read it
/// and commit to it as to any store. Other writers of the real one wait until it ends.
class OpenTransaction final : public Store, public std::enable_shared_from_this<OpenTransaction> {
 public:
  explicit OpenTransaction(const std::shared_ptr<Store>& store);

  std::shared_ptr<const Snapshot> snapshot() override;
  std::unique_ptr<Writer> begin() override;
  bool has_union_graph() const override { return store_->has_union_graph(); }
  bool holds_contexts() const override { return store_->holds_contexts(); }

  /// For the ids of the calls below.
  Dictionary& terms() { return terms_; }
  void add(const Quad& quad) { staged_[quad.context].push_back(quad.triple); }
  /// False when nothing matches.
  bool remove(TermId context, const Triple& pattern);

  /// Either ends it, even by throwing. Its snapshots stay as they are.
  void commit();
  void roll_back();

 private:
  class State;
  class JoinedWriter;

  OpenTransaction(std::unique_ptr<Writer> writer, std::shared_ptr<Store> store);
  /// With the staged statements in it.
  Transaction& transaction();

  std::shared_ptr<Store> store_;
  std::shared_ptr<const Snapshot> base_;
  Dictionary terms_;
  std::optional<Transaction> transaction_;
  /// Statements that come one by one are indexed together.
  Quads staged_;
};

}  // namespace rasqal_ext::storage
