#pragma once

#include <absl/container/flat_hash_map.h>

#include "datatypes/graph/stored_terms.h"
#include "plugin/storage/mapped/term_block.h"
#include "plugin/storage/mapped/tree_reader.h"

namespace rasqal_ext::storage::mapped {

/// The terms of one commit.
class MappedTerms final : public StoredTerms {
 public:
  explicit MappedTerms(BlockSource& source)
      : source_(source),
        end_(read_header(source.transaction()).end_of_terms),
        hashes_(source, {Table::TermHashes}) {}

  TermId end() const override { return end_; }
  TermId find(const Value& term, std::size_t hash) const override;
  Value at(TermId id) const override;
  void prefetch(TermId id) const override {
    if (values_.has_room() && id < end_) __builtin_prefetch(&values_[id]);
  }

  /// For a second request, after which more are likely.
  void expect_repeats() { is_read_again_ = true; }

  /// `entry` is its `hash_entry`.
  TermId find(std::string_view record, const Triple& entry) const;
  /// Null if no term has the id.
  const char* record(TermId id) const;

 private:
  const TermBlock& block_of(TermId id) const;
  Value read(TermId id) const;

  BlockSource& source_;
  TermId end_;
  mutable BlockCache<TermBlock> blocks_;
  /// They are borrowed.
  mutable IdTable<Value> values_{end_};
  mutable TermId last_read_ = no_term;
  bool is_read_again_ = false;
  mutable TreeReader hashes_;
  /// The terms that cannot be used where they lie, such as 1.50 or "a"^^xsd:token.
  mutable absl::flat_hash_map<TermId, Value> parsed_;
  mutable std::string room_;
};

}  // namespace rasqal_ext::storage::mapped
