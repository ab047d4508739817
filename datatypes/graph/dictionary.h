#pragma once

#include <memory>
#include <string_view>

#include "datatypes/graph/term_table.h"

namespace rasqal_ext {

/// The terms of one run: those of its snapshot, and after them its own, which go with it.
/// So one id means one term everywhere in the run.
class Dictionary {
 public:
  /// Without stored terms.
  Dictionary();
  explicit Dictionary(const StoredTerms& stored);

  /// Valid while the dictionary lives. `no_term` gives unbound.
  Value operator[](TermId id) const { return is_stored(id) ? stored_.at(id) : (*own_)[id]; }
  bool is_stored(TermId id) const { return id < first_own_; }
  void prefetch(TermId id) const { is_stored(id) ? stored_.prefetch(id) : __builtin_prefetch(&(*own_)[id]); }

  const TermTable& own_terms() const { return *own_; }

  /// One more than the highest id.
  TermId end() const { return own_->end(); }
  /// `no_term` when the term is not here. `hash` is its `term_hash`.
  TermId find(const Value& term, std::size_t hash) const {
    const TermId own = own_->find(term, hash);
    return own != no_term ? own : stored_.find(term, hash);
  }

  /// An unbound value gives `no_term`.
  TermId intern(const Value& term) { return is_hinted(term) ? term.id_hint() : intern_by_hash(term); }
  /// For an Iri, Blank or String.
  TermId intern(Kind kind, std::string_view text);

  /// The term, for a store that outlives the dictionary. One of the dictionary's own is then borrowed from
  /// it.
  Value hand_over(TermId id) const {
    return is_stored(id) ? stored_.at(id).deep_copy() : own_->hand_over(id);
  }
  /// Hands the terms of a dictionary without stored ones to a store, under the same ids.
  std::shared_ptr<TermTable> release() &&;

 private:
  bool is_hinted(const Value& term) const {
    const TermId hint = term.id_hint();
    if (is_stored(hint)) return hint != no_term && stored_.at(hint).is_copy_of(term);
    return hint < own_->end() && (*own_)[hint].is_copy_of(term);
  }
  TermId intern_by_hash(const Value& term);
  TermId find_stored_or_add(Value term, std::size_t hash);

  const StoredTerms& stored_;
  TermId first_own_;
  std::unique_ptr<TermTable> own_;
};

}  // namespace rasqal_ext
