#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <string>
#include <vector>

#include "plugin/storage/mapped/block.h"

namespace rasqal_ext::storage::mapped {

/// The body of a block of triples, in the positions of its tree. Those with one first term are a run of
/// pairs.
class TripleBlock {
 public:
  using Entry = Triple;
  using Pair = std::array<TermId, 2>;
  static constexpr std::size_t most_triples = block_capacity / sizeof(Pair);

  constexpr TripleBlock() = default;
  explicit TripleBlock(std::string_view body);

  std::size_t run_count() const { return run_count_; }
  TermId first_term(std::size_t run) const {
    return lowest_ != no_term ? lowest_ + static_cast<TermId>(run) : listed()[run];
  }
  std::span<const Pair> run(std::size_t run) const {
    return {pairs_ + starts_[run], pairs_ + starts_[run + 1]};
  }
  /// Those of all runs.
  std::span<const Pair> pairs() const { return {pairs_, run_count_ != 0 ? starts_[run_count_] : 0U}; }
  std::span<const Pair> run_of(TermId first) const {
    const std::size_t index = lowest_ != no_term ? first - lowest_ : listed_index(first);
    return index < run_count_ ? run(index) : std::span<const Pair>();
  }

  /// Writes its triples to the start of `room`.
  std::span<const Triple> unpack(std::span<Triple, most_triples> room) const;

  // For BlockEditor.
  static Triple key_of(const Triple& triple) { return triple; }
  static std::vector<Triple> decode(std::string_view body);
  static Fit fit(std::span<const Triple> triples);
  static std::string encode(std::span<const Triple> triples);
  static Triple boundary(std::span<const Triple> triples, std::size_t& count);

 private:
  std::span<const TermId> listed() const {
    return {reinterpret_cast<const TermId*>(starts_) - run_count_, run_count_};
  }
  std::size_t listed_index(TermId first) const;

  const Pair* pairs_ = nullptr;
  const std::uint16_t* starts_ = nullptr;
  /// The first run's term, if each id from there on has a run. `no_term` if the terms are listed.
  TermId lowest_ = no_term;
  std::uint32_t run_count_ = 0;
};

/// Reads a tree of triples while nothing changes it. It is quickest in ascending order.
class TreeCursor {
 public:
  TreeCursor(LmdbTransaction& transaction, Tree tree) : transaction_(transaction), tree_(tree) {}

  /// `end_of_tree` if there is none.
  Triple first_from(Triple triple);
  Triple after(const Triple& triple) { return first_from({triple[0], triple[1], triple[2] + 1}); }
  bool contains(const Triple& triple) { return first_from(triple) == triple; }

 private:
  LmdbTransaction& transaction_;
  Tree tree_;
  Triple start_{}, end_{};
  std::vector<Triple> triples_;
};

}  // namespace rasqal_ext::storage::mapped
