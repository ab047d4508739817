#include "ldscript/values/map.h"

#include <algorithm>

#include "datatypes/limits/current_query.h"
#include "datatypes/operators.h"
#include "ldscript/values/list_limits.h"
#include "ldscript/values/printing.h"

namespace rasqal_ext::ldscript {

const Value* Map::find(const Value& key) const {
  const auto found = index_.find(Wanted{term_hash(key), key});
  return found != index_.end() ? &(*found)->value : nullptr;
}

void Map::set(const Value& key, Value value) {
  const Wanted wanted{term_hash(key), key};
  if (const auto found = index_.find(wanted); found != index_.end()) {
    (*found)->value = std::move(value);
    return;
  }
  require_list_size(entries_.size() + 1);
  entries_.push_back({wanted.hash, key, std::move(value)});
  index_.insert(&entries_.back());
}

/// The last entry fills the gap.
void Map::erase(const Value& key) {
  const auto found = index_.find(Wanted{term_hash(key), key});
  if (found == index_.end()) return;
  Entry* gap = *found;
  index_.erase(found);
  if (Entry* last = &entries_.back(); last != gap) {
    index_.erase(last);
    *gap = std::move(*last);
    index_.insert(gap);
  }
  entries_.pop_back();
}

void Map::clear() {
  index_.clear();
  entries_.clear();
}

std::vector<const Map::Entry*> Map::sorted_entries() const {
  std::vector<const Entry*> sorted;
  sorted.reserve(entries_.size());
  for (const Entry& entry : entries_) sorted.push_back(&entry);
  Budget& budget = current_budget();
  std::ranges::stable_sort(sorted, [&](const Entry* a, const Entry* b) {
    budget.tick();
    return sort_order(a->key, b->key) < 0;
  });
  return sorted;
}

void Map::print_content(std::string& out) const {
  out += '{';
  const char* separator = "";
  for (const Entry* entry : sorted_entries()) {
    out += std::exchange(separator, ", ");
    print_value(entry->key, out);
    out += ": ";
    print_value(entry->value, out);
  }
  out += '}';
}

}  // namespace rasqal_ext::ldscript
