#pragma once

#include <memory>
#include <vector>

#include "plugin/storage/store.h"

namespace rasqal_ext::storage {

/// A snapshot with one request's changes laid over it. They stay in memory until `commit`, so on every
/// store an operation sees those before it, and a request that fails has written nothing.
class Transaction : public Snapshot {
 public:
  /// Null stands for the start.
  using Savepoint = std::shared_ptr<const Changes>;

  Transaction(const Snapshot& base, Dictionary& terms, std::unique_ptr<Writer> writer,
              bool records_empty_graphs);

  const StoredTerms& terms() const override { return base_.terms(); }
  bool match(TermId context, const Triple& pattern, TripleSink sink) const override;
  double estimate(TermId context, const Triple& pattern, unsigned also_bound) const override;
  std::vector<TermId> contexts() const override;
  bool has_context(TermId name) const override;
  std::vector<TermId> contexts_of(const Triple& triple) const override;

  /// Throws a Failure, and changes nothing, if the store cannot hold one of them.
  void insert(TermId context, std::vector<Triple> triples);
  /// `every_context` takes them from all.
  void erase(TermId context, std::vector<Triple> triples);
  /// Does nothing unless the store records empty graphs.
  void set_existence(TermId name, bool exists);

  /// The writer's. No savepoint takes back what it is given, so a failure must end the request.
  QuadSink* bulk_loader();
  /// The writer's too, with the same condition.
  void begin_with(const std::string& update);

  Savepoint savepoint() const { return changes_; }
  void roll_back_to(Savepoint savepoint);
  /// Lets other writers in.
  void commit();
  bool is_open() const { return writer_ != nullptr; }

 private:
  bool hides(const Changes& changes, TermId context, const Triple& triple) const;
  template <class Edit>
  void change(Edit edit);

  const Snapshot& base_;
  Dictionary& terms_;
  std::unique_ptr<Writer> writer_;
  bool records_empty_graphs_;
  bool has_fed_writer_ = false;
  std::shared_ptr<const Changes> changes_ = std::make_shared<const Changes>();
};

}  // namespace rasqal_ext::storage
