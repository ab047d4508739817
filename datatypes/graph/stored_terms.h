#pragma once

#include <cstddef>

#include "datatypes/graph/graph.h"
#include "datatypes/value.h"

namespace rasqal_ext {

/// The terms of one snapshot of a store, by id. It holds no containers.
class StoredTerms {
 public:
  virtual ~StoredTerms() = default;

  /// All its ids are lower. A query numbers its own terms from here.
  virtual TermId end() const = 0;
  /// `no_term` when the term is not here. `hash` is its `term_hash`.
  virtual TermId find(const Value& term, std::size_t hash) const = 0;
  /// Borrowed for as long as the snapshot lives. Unbound for an id that no term has.
  virtual Value at(TermId id) const = 0;
  /// Asks the processor for what `at` will read.
  virtual void prefetch(TermId /*id*/) const {}
};

}  // namespace rasqal_ext
