#pragma once

#include <absl/container/flat_hash_set.h>

#include "plugin/languages/versa/item.h"

namespace rasqal_ext::languages::versa {

enum class Relation { Equal, Unequal, Less, LessOrEqual, Greater, GreaterOrEqual };

/// Section 6: `right` is converted to the type of `left`.
bool holds(const Item& left, Relation relation, const Item& right);
/// Whether `eq(item, wanted)` holds for an item of `list`.
bool has_member(const Item& list, const Item& wanted);

/// A value that SPARQL's ORDER BY puts where `sort` puts the item.
Value sort_key(const Item& item, bool is_by_number);

/// Duplicates have the same type and value, which is stricter than being equal.
struct DuplicateHash {
  std::size_t operator()(const Item* item) const;
};
struct AreDuplicates {
  bool operator()(const Item* a, const Item* b) const;
};

/// It borrows its items.
using ItemSet = absl::flat_hash_set<const Item*, DuplicateHash, AreDuplicates>;

ItemSet index_of(std::span<const Item> items);
/// Keeps the first of any duplicates.
Item set_of(std::span<const Item> items);

}  // namespace rasqal_ext::languages::versa
