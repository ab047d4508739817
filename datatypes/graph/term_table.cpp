#include "datatypes/graph/term_table.h"

#include <absl/container/inlined_vector.h>

#include <algorithm>
#include <atomic>
#include <limits>
#include <utility>

#include "datatypes/failure.h"
#include "datatypes/graph/huge_pages.h"

namespace rasqal_ext {
namespace {

constexpr std::size_t first_bucket_count = 64;

std::uint32_t fold(std::size_t hash) { return static_cast<std::uint32_t>(hash ^ (hash >> 32)); }

}  // namespace

TermTable::TermTable(TermId first)
    : buckets_(std::make_shared<Buckets>(first_bucket_count)), base_(first - 1), end_(base_) {
  std::construct_at(next_slot());
  ++end_;
}

TermTable::~TermTable() {
  std::size_t left = end_ - base_;
  for (std::size_t segment = 0; segment < segments_.size() && segments_[segment] != nullptr; ++segment) {
    const std::size_t size = first_segment_size << segment;
    std::destroy_n(segments_[segment], std::min(left, size));
    left -= std::min(left, size);
    std::allocator<Value>().deallocate(segments_[segment], size);
  }
}

/// Ids from `end` on are passed over: another thread may still be writing their terms.
template <class Equal>
TermId TermTable::probe(Buckets& buckets, TermId end, std::size_t hash, Equal equal) const {
  const std::uint32_t folded = fold(hash);
  const std::size_t mask = buckets.size() - 1;
  for (std::size_t index = folded & mask;; index = (index + 1) & mask) {
    const Bucket bucket = std::atomic_ref(buckets[index]).load(std::memory_order_relaxed);
    if (bucket.id == no_term || (bucket.hash == folded && bucket.id < end && equal((*this)[bucket.id])))
      return bucket.id;
  }
}

TermId TermTable::find(const Value& term, std::size_t hash) const {
  return probe(*buckets_, end_, hash, [&](const Value& known) { return same_term(known, term); });
}

TermId TermTable::find(Kind kind, std::string_view text, std::size_t hash) const {
  return probe(*buckets_, end_, hash, [&](const Value& known) {
    return known.is(kind) && known.text() == text && !known.is_derived();
  });
}

TermId TermTable::Prefix::find(const Value& term, std::size_t hash) const {
  return table_->probe(*buckets_, end_, hash, [&](const Value& known) { return same_term(known, term); });
}

/// Each step needs what the one before it asked for, so all terms take it together.
void TermTable::prefetch(std::span<const std::size_t> hashes) const {
  const Buckets& buckets = *buckets_;
  const std::size_t mask = buckets.size() - 1;
  for (const std::size_t hash : hashes) __builtin_prefetch(&buckets[fold(hash) & mask]);
  absl::InlinedVector<const Value*, 64> candidates;
  for (const std::size_t hash : hashes) {
    std::size_t index = fold(hash) & mask;
    while (buckets[index].id != no_term && buckets[index].hash != fold(hash)) index = (index + 1) & mask;
    if (buckets[index].id != no_term)
      __builtin_prefetch(candidates.emplace_back(&(*this)[buckets[index].id]));
  }
  for (const Value* candidate : candidates) candidate->prefetch();
}

TermId TermTable::intern(const Value& term) {
  if (!term.is_bound()) return no_term;
  const std::size_t hash = term_hash(term);
  const TermId known = find(term, hash);
  return known != no_term ? known : add(term, hash);
}

TermId TermTable::intern(Kind kind, std::string_view text) {
  const std::size_t hash = text_hash(kind, text);
  const TermId known = find(kind, text, hash);
  return known != no_term ? known : add(Value::of_text(kind, text), hash);
}

TermId TermTable::add(Value term, std::size_t hash) {
  const TermId id = reserve();
  define(id, std::move(term), hash);
  return id;
}

TermId TermTable::reserve() {
  // Whatever can throw comes first, so that running out of memory leaves the table whole.
  if (end_ == highest_term) throw LimitExceeded("a store and a query hold at most 2^32 terms together");
  if (end_ - base_ > buckets_->size() / 4 * 3) grow_buckets();
  std::construct_at(next_slot());
  return end_++;
}

void TermTable::define(TermId reserved, Value term, std::size_t hash) {
  term.set_id_hint(reserved);
  const_cast<Value&>((*this)[reserved]) = std::move(term);
  place(*buckets_, {reserved, fold(hash)});
}

void TermTable::place(Buckets& buckets, Bucket bucket) {
  const std::size_t mask = buckets.size() - 1;
  std::size_t index = bucket.hash & mask;
  while (buckets[index].id != no_term) index = (index + 1) & mask;
  std::atomic_ref(buckets[index]).store(bucket, std::memory_order_relaxed);
}

/// Prefixes keep the old buckets, which have all of their terms.
void TermTable::grow_buckets() {
  auto larger = std::make_shared<Buckets>(vector_to_fill<Bucket>(buckets_->size() * 2));
  larger->resize(buckets_->size() * 2);
  for (const Bucket& bucket : *buckets_) {
    if (bucket.id != no_term) place(*larger, bucket);
  }
  buckets_ = std::move(larger);
}

Value* TermTable::next_slot() {
  const std::uint64_t place = std::uint64_t{end_ - base_} + first_segment_size;
  if (std::has_single_bit(place)) {
    Value*& segment = segments_[static_cast<unsigned>(std::countr_zero(place)) - first_segment_bits];
    segment = std::allocator<Value>().allocate(place);
    prefer_huge_pages(std::as_writable_bytes(std::span(segment, place)));
  }
  return const_cast<Value*>(&(*this)[end_]);
}

}  // namespace rasqal_ext
