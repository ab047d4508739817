#include "ldscript/values/map.h"

#include <absl/hash/hash.h>

#include <algorithm>
#include <limits>

#include "datatypes/failure.h"
#include "datatypes/graph/huge_pages.h"
#include "datatypes/limits/current_query.h"
#include "datatypes/operators.h"
#include "ldscript/values/list_limits.h"
#include "ldscript/values/printing.h"

namespace rasqal_ext::ldscript {
namespace {

std::uint32_t hash_of(const Value& key) {
  if (!key.is(Kind::String) && !key.is(Kind::Iri)) return static_cast<std::uint32_t>(term_hash(key));
  // Abseil hashes a short text faster than the standard library does.
  return static_cast<std::uint32_t>(absl::Hash<absl::string_view>()({key.text().data(), key.text().size()}));
}

/// How many entries an index of this size takes.
std::size_t capacity_of(std::size_t places) { return places * 4 / 5; }

}  // namespace

std::size_t Map::place_of(const Value& key, std::uint32_t hash) const {
  const Bucket low = mask();
  for (std::size_t place = hash & low;; place = (place + 1) & low) {
    const Bucket bucket = index_[place];
    if (bucket == 0 || ((bucket ^ hash) <= low && same_term(entries_[(bucket & low) - 1].key, key)))
      return place;
  }
}

const Value* Map::find(const Value& key) const {
  if (entries_.empty()) return nullptr;
  const Bucket bucket = index_[place_of(key, hash_of(key))];
  return bucket != 0 ? &entries_[(bucket & mask()) - 1].value : nullptr;
}

void Map::set(const Value& key, Value value) {
  Entry added{key, std::move(value)};
  if (entries_.size() == capacity_of(index_.size())) grow();
  const std::uint32_t hash = hash_of(added.key);
  Bucket& bucket = index_[place_of(added.key, hash)];
  if (bucket != 0) return entries_[(bucket & mask()) - 1].value.swap(added.value);
  require_list_size(entries_.size() + 1);
  entries_.push_back(std::move(added));
  hashes_.push_back(hash);
  bucket = (hash & ~mask()) | static_cast<Bucket>(entries_.size());
}

void Map::grow() {
  const std::size_t places = std::max<std::size_t>(8, 2 * index_.size());
  if (places - 1 > std::numeric_limits<Bucket>::max())
    throw LimitExceeded("the map cannot hold more entries");
  current_budget().reserve_memory(places * (sizeof(Entry) + sizeof(Bucket)));
  std::vector<Entry> entries = vector_to_fill<Entry>(capacity_of(places));
  hashes_.reserve(capacity_of(places));
  index_ = std::vector<Bucket>(places);
  std::ranges::move(entries_, std::back_inserter(entries));
  entries_ = std::move(entries);
  const Bucket low = mask();
  for (Bucket number = 0; const std::uint32_t hash : hashes_) {
    std::size_t place = hash & low;
    while (index_[place] != 0) place = (place + 1) & low;
    index_[place] = (hash & ~low) | ++number;
  }
}

/// The last entry fills the gap among the entries, and later buckets close the one in the index.
void Map::erase(const Value& key) {
  if (entries_.empty()) return;
  const Bucket low = mask();
  std::size_t gap = place_of(key, hash_of(key));
  const Bucket number = index_[gap] & low;
  if (number == 0) return;
  index_[place_of(entries_.back().key, hashes_.back())] = (hashes_.back() & ~low) | number;
  std::swap(entries_[number - 1], entries_.back());
  hashes_[number - 1] = hashes_.back();
  for (std::size_t place = (gap + 1) & low; index_[place] != 0; place = (place + 1) & low) {
    const std::size_t distance_from_home = (place - hashes_[(index_[place] & low) - 1]) & low;
    if (distance_from_home >= ((place - gap) & low)) index_[std::exchange(gap, place)] = index_[place];
  }
  index_[gap] = 0;
  hashes_.pop_back();
  entries_.pop_back();
}

void Map::clear() {
  index_.clear();
  hashes_.clear();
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
