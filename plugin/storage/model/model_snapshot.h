#pragma once

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include <exception>
#include <memory>
#include <optional>
#include <vector>

#include "plugin/storage/model/change_watch.h"
#include "plugin/storage/model/model_reader.h"

namespace rasqal_ext::storage {

/// One state of a Redland model, read in place, for one request.
///
/// Few stores keep versions. In the others, before anyone changes a triple in it, the open scans are read to
/// their end, and the statements of that triple are preserved. From then on they stand in for the model's.
///
/// A predicate that the query keeps looking up is read once into an index of its own, which turns
/// a nested loop over a slow store into a hash join.
class ModelSnapshot final : public Snapshot {
 public:
  explicit ModelSnapshot(ModelReader& reader);
  ~ModelSnapshot() override;

  const StoredTerms& terms() const override { return reader_.stored_terms(); }
  const StoredSpellings* spellings() const override { return &reader_.stored_spellings(); }
  Delegate* delegate() const override { return reader_.delegate(); }
  bool match(TermId context, const Triple& pattern, TripleSink sink) const override;
  double estimate(TermId context, const Triple& pattern, unsigned also_bound) const override;
  std::vector<TermId> contexts() const override { return context_names(); }
  bool has_context(TermId name) const override;
  std::vector<TermId> contexts_of(const Triple& triple) const override;

  /// For a request that has read all that it will, and is about to write.
  void close() const;

 private:
  class OpenScan;
  struct PredicateUse {
    /// What its lookups have cost, in statements of a scan, and when to consider reading it all.
    std::size_t spent = 0, next_try = 1024;
    std::size_t scans = 0;
    std::unique_ptr<const QuadSet> statements;
  };

  void preserve(const librdf_statement* statement) noexcept;
  void require_readable() const;
  bool may_match(TermId context, const Triple& pattern) const;
  const QuadSet* all_statements() const;
  std::size_t worth_reading(const Triple& pattern, PredicateUse& use) const;
  const QuadSet* index_for(const Triple& pattern) const;
  std::unique_ptr<const QuadSet> read_predicate(TermId predicate, std::size_t most) const;
  bool match_in_model(TermId context, const Triple& pattern, TripleSink sink) const;
  const std::vector<TermId>& context_names() const;

  ModelReader& reader_;
  /// The triples that have been changed in the model, and the statements that they had before.
  absl::flat_hash_set<Triple> changed_;
  QuadSet preserved_;
  /// Why they could not be preserved.
  std::exception_ptr failure_;

  /// By predicate; `no_term` stands for the patterns that have none.
  mutable absl::flat_hash_map<TermId, PredicateUse> uses_;
  mutable std::size_t scans_ = 0;
  mutable std::optional<std::vector<TermId>> contexts_;
  mutable std::vector<OpenScan*> open_scans_;
  mutable std::optional<ChangeWatch> watch_;
  mutable bool is_closed_ = false;
};

}  // namespace rasqal_ext::storage
