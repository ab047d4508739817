#pragma once

#include <algorithm>

#include "datatypes/graph/term_table.h"

namespace rasqal_ext::storage {

/// The terms of a store whose own ids, if any, are not one to a term. A term gets an id when it is first read
/// or asked for, so they serve one request on one thread.
class LazyTerms final : public StoredTerms {
 public:
  /// For a store that hands out ids before it has read their terms; see `TermTable::reserve`.
  class Source {
   public:
    virtual ~Source() = default;
    /// Gives an id to a term that the table lacks.
    virtual TermId find(const Value& term, std::size_t hash) = 0;
    /// Defines a reserved id.
    virtual void fetch(TermId term) = 0;
  };

  void set_source(Source& source) { source_ = &source; }
  TermTable& table() const { return table_; }
  /// False when the pattern has one of the query's own ids.
  bool knows(const Triple& pattern) const { return std::ranges::max(pattern) < table_.end(); }

  TermId end() const override { return highest_term / 2; }
  TermId find(const Value& term, std::size_t hash) const override {
    const TermId known = table_.find(term, hash);
    if (known != no_term) return known;
    return source_ != nullptr ? source_->find(term, hash) : table_.add(term, hash);
  }
  TermId intern(const Value& term) const { return find(term, term_hash(term)); }
  Value at(TermId id) const override {
    if (id == no_term || id >= table_.end()) return {};
    if (!table_[id].is_bound()) source_->fetch(id);
    return table_[id].borrowed();
  }

 private:
  mutable TermTable table_;
  Source* source_ = nullptr;
};

}  // namespace rasqal_ext::storage
