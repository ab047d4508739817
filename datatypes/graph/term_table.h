#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "datatypes/graph/stored_terms.h"

namespace rasqal_ext {

/// Numbers terms densely and keeps each one's parsed value. It only grows, and no term ever moves.
class TermTable {
 public:
  class Prefix;

  explicit TermTable(TermId first = 1);
  ~TermTable();
  TermTable(const TermTable&) = delete;
  TermTable& operator=(const TermTable&) = delete;

  /// One more than the highest id.
  TermId end() const { return end_; }
  /// The id before the first gives unbound.
  const Value& operator[](TermId id) const {
    const std::uint64_t place = std::uint64_t{id - base_} + first_segment_size;
    const auto high_bit = static_cast<unsigned>(std::bit_width(place)) - 1;
    return segments_[high_bit - first_segment_bits][place ^ (std::uint64_t{1} << high_bit)];
  }

  /// Both give `no_term` when the term is not here. `hash` is its `term_hash`.
  TermId find(const Value& term, std::size_t hash) const;
  TermId find(Kind kind, std::string_view text, std::size_t hash) const;
  /// Asks the processor for what finding terms with these hashes will read. A few dozen are best.
  void prefetch(std::span<const std::size_t> hashes) const;
  /// For a bound term that is not here.
  TermId add(Value term, std::size_t hash);
  /// The same in two steps, for a table that one thread uses. Between them, the id gives unbound.
  TermId reserve();
  void define(TermId reserved, Value term, std::size_t hash);

  /// See `Value::hand_over`. No other thread may be reading the table.
  Value hand_over(TermId id) { return const_cast<Value&>((*this)[id]).hand_over(); }

  /// An unbound value gives `no_term`.
  TermId intern(const Value& term);
  /// For an Iri, Blank or String, without making a value of a known term.
  TermId intern(Kind kind, std::string_view text);

 private:
  static constexpr unsigned first_segment_bits = 6;
  static constexpr std::size_t first_segment_size = std::size_t{1} << first_segment_bits;

  /// With the hash at hand, probing and growing seldom touch a term.
  struct alignas(std::uint64_t) Bucket {
    TermId id = no_term;
    std::uint32_t hash = 0;
  };
  using Buckets = std::vector<Bucket>;

  template <class Equal>
  TermId probe(Buckets& buckets, TermId end, std::size_t hash, Equal equal) const;
  static void place(Buckets& buckets, Bucket bucket);
  void grow_buckets();
  Value* next_slot();

  /// Each is twice as long as the one before.
  std::array<Value*, 33 - first_segment_bits> segments_{};
  std::shared_ptr<Buckets> buckets_;
  TermId base_;
  TermId end_;
};

/// The terms that a table has now. Any thread may read them while one adds to the table.
class TermTable::Prefix final : public StoredTerms {
 public:
  explicit Prefix(std::shared_ptr<const TermTable> table)
      : table_(std::move(table)), buckets_(table_->buckets_), end_(table_->end_) {}

  const TermTable& table() const { return *table_; }

  TermId end() const override { return end_; }
  TermId find(const Value& term, std::size_t hash) const override;
  Value at(TermId id) const override { return id < end_ ? (*table_)[id].borrowed() : Value(); }
  void prefetch(TermId id) const override { __builtin_prefetch(&(*table_)[id]); }

 private:
  std::shared_ptr<const TermTable> table_;
  std::shared_ptr<Buckets> buckets_;
  TermId end_;
};

}  // namespace rasqal_ext
