#pragma once

#include <absl/container/flat_hash_map.h>

#include <utility>

#include "datatypes/graph/graph.h"

namespace rasqal_ext::languages::sttl {

/// What st:set and st:cset store. A transformation's table acts as a copy of its caller's.
class ContextTable {
 public:
  /// The second is `no_term` for a single key.
  using Key = std::pair<TermId, TermId>;

  explicit ContextTable(const ContextTable* callers = nullptr) : callers_(callers) {}

  /// Unbound if there is none.
  Value get(Key key) const {
    for (const ContextTable* table = this; table != nullptr; table = table->callers_) {
      if (const auto found = table->entries_.find(key); found != table->entries_.end()) return found->second;
    }
    return {};
  }
  /// An unbound value removes the key.
  void set(Key key, Value value) { entries_[key] = std::move(value); }

 private:
  const ContextTable* callers_;
  absl::flat_hash_map<Key, Value> entries_;
};

}  // namespace rasqal_ext::languages::sttl
