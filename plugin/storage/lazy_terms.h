#pragma once

#include <algorithm>

#include "datatypes/graph/term_table.h"

namespace rasqal_ext::storage {

/// The terms of a store that has no ids to offer. A term gets one when it is first read or asked for,
/// so they serve one request on one thread.
class LazyTerms final : public StoredTerms {
 public:
  TermTable& table() const { return table_; }
  /// False when the pattern has one of the query's own ids.
  bool knows(const Triple& pattern) const { return std::ranges::max(pattern) < table_.end(); }

  TermId end() const override { return highest_term / 2; }
  TermId find(const Value& term, std::size_t hash) const override {
    const TermId known = table_.find(term, hash);
    return known != no_term ? known : table_.add(term, hash);
  }
  Value at(TermId id) const override { return id < table_.end() ? table_[id].borrowed() : Value(); }

 private:
  mutable TermTable table_;
};

}  // namespace rasqal_ext::storage
