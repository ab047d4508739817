#include "datatypes/graph/dictionary.h"

#include <limits>
#include <utility>

#include "datatypes/failure.h"
#include "datatypes/graph/huge_pages.h"

namespace rasqal_ext {
namespace {

constexpr std::size_t first_table_size = 64;

std::uint32_t fold(std::size_t hash) { return static_cast<std::uint32_t>(hash ^ (hash >> 32)); }

}  // namespace

Dictionary::Lease::Lease(Dictionary& dictionary) : dictionary_(dictionary) { ++dictionary_.leases_; }

Dictionary::Lease::~Lease() {
  if (--dictionary_.leases_ != 0) return;
  for (const TermId id : std::exchange(dictionary_.leased_, {})) {
    if (!dictionary_.kept_[id]) dictionary_.remove(id);
  }
}

Dictionary::Dictionary() : buckets_(first_table_size), kept_(chunk_size) {
  chunks_.push_back(std::make_unique<Value[]>(chunk_size));
}

/// The bucket that holds the term, or the empty one where it belongs.
template <class Equal>
std::size_t Dictionary::probe(std::uint32_t hash, Equal equal) const {
  const std::size_t mask = buckets_.size() - 1;
  for (std::size_t index = hash & mask;; index = (index + 1) & mask) {
    const Bucket& bucket = buckets_[index];
    if (bucket.id == no_term || (bucket.hash == hash && equal((*this)[bucket.id]))) return index;
  }
}

TermId Dictionary::intern(Kind kind, std::string_view text) {
  const std::uint32_t hash = fold(text_hash(kind, text));
  const std::size_t bucket = probe(hash, [&](const Value& known) {
    return known.is(kind) && known.text() == text &&
           (kind != Kind::String || known.datatype_iri().ends_with("#string"));
  });
  if (buckets_[bucket].id != no_term) return buckets_[bucket].id;
  return add(kind == Kind::Iri     ? Value::iri(text)
             : kind == Kind::Blank ? Value::blank(text)
                                   : Value::string(text),
             hash, bucket);
}

TermId Dictionary::intern_by_hash(const Value& term) {
  if (!term.is_bound()) return no_term;
  const std::uint32_t hash = fold(term_hash(term));
  const std::size_t bucket = probe(hash, [&](const Value& known) { return same_term(known, term); });
  return buckets_[bucket].id != no_term ? buckets_[bucket].id : add(term, hash, bucket);
}

TermId Dictionary::find(const Value& term) const {
  if (!term.is_bound()) return no_term;
  if (is_hinted(term)) return term.id_hint();
  return buckets_[probe(fold(term_hash(term)), [&](const Value& known) { return same_term(known, term); })]
      .id;
}

TermId Dictionary::add(Value term, std::uint32_t hash, std::size_t bucket) {
  // Whatever can throw comes first, so that running out of memory leaves the dictionary whole.
  if (free_ids_.empty()) {
    if (end_ == std::numeric_limits<TermId>::max()) throw LimitExceeded("a store holds at most 2^32 terms");
    if (end_ > buckets_.size() / 4 * 3) {
      grow_table();
      bucket = probe(hash, [](const Value&) { return false; });
    }
    if (end_ >> chunk_bits == chunks_.size()) {
      kept_.resize(std::size_t{end_} + chunk_size);
      chunks_.push_back(std::make_unique<Value[]>(chunk_size));
    }
    free_ids_.push_back(end_);
    ++end_;
  }
  const TermId id = free_ids_.back();
  if (leases_ != 0) {
    const std::size_t room = leased_.size() + free_ids_.size();
    if (free_ids_.capacity() < room) free_ids_.reserve(2 * room);
    leased_.push_back(id);
  }
  free_ids_.pop_back();
  kept_[id] = leases_ == 0;
  term.set_id_hint(id);
  slot(id) = std::move(term);
  buckets_[bucket] = {id, hash};
  return id;
}

void Dictionary::grow_table() {
  std::vector<Bucket> larger = vector_to_fill<Bucket>(buckets_.size() * 2);
  larger.resize(buckets_.size() * 2);
  const std::vector<Bucket> old = std::exchange(buckets_, std::move(larger));
  for (const Bucket& bucket : old) {
    if (bucket.id != no_term) buckets_[probe(bucket.hash, [](const Value&) { return false; })] = bucket;
  }
}

void Dictionary::remove(TermId id) noexcept {
  const std::size_t mask = buckets_.size() - 1;
  // A triple's hash changes when it is emptied to break a cycle, so only the id is trusted here.
  std::size_t hole = fold(term_hash(slot(id))) & mask;
  while (buckets_[hole].id != id) hole = (hole + 1) & mask;
  // Later members of the run move up, so that no probe stops short of them.
  for (std::size_t next = (hole + 1) & mask; buckets_[next].id != no_term; next = (next + 1) & mask) {
    if (((next - buckets_[next].hash) & mask) >= ((next - hole) & mask)) {
      buckets_[std::exchange(hole, next)] = buckets_[next];
    }
  }
  buckets_[hole] = {};
  slot(id) = {};
  free_ids_.push_back(id);
}

}  // namespace rasqal_ext
