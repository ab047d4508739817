#pragma once

#include <absl/container/flat_hash_set.h>
#include <absl/container/inlined_vector.h>

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "datatypes/graph/graph.h"

namespace rasqal_ext::engine {

/// Numbers distinct rows of one width, from 0 in order of arrival.
class RowSet {
 public:
  using Row = std::span<const TermId>;

  explicit RowSet(std::size_t width) : width_(width), numbers_(0, Lookup{this}, Lookup{this}) {}
  RowSet(const RowSet&) = delete;
  RowSet& operator=(const RowSet&) = delete;

  /// The row's number, and whether it is new.
  std::pair<std::uint32_t, bool> insert(Row row) {
    if (const std::optional<std::uint32_t> known = find(row)) return {*known, false};
    const std::uint32_t number = size_++;
    for (const TermId term : row) cells_.push_back(term);
    if (is_dense(row)) {
      by_id_[row[0]] = size_;
    } else if (size_ > most_unhashed) {
      for (std::uint32_t each = number == most_unhashed ? 0 : number; each < size_; ++each)
        numbers_.insert(each);
      if (width_ == 1 && numbers_.size() >= next_review_) review();
    }
    return {number, true};
  }
  std::optional<std::uint32_t> find(Row row) const {
    if (is_dense(row)) return by_id_[row[0]] == 0 ? std::nullopt : std::optional(by_id_[row[0]] - 1);
    if (size_ <= most_unhashed) {
      for (std::uint32_t number = 0; number < size_; ++number) {
        if (Lookup{this}(number, row)) return number;
      }
      return std::nullopt;
    }
    const auto found = numbers_.find(row);
    return found == numbers_.end() ? std::nullopt : std::optional(*found);
  }
  Row operator[](std::size_t number) const { return {cells_.data() + number * width_, width_}; }
  std::size_t size() const { return size_; }

 private:
  /// Hashes and compares rows, and numbers as the rows that they stand for.
  struct Lookup {
    using is_transparent = void;
    const RowSet* set;

    std::size_t operator()(Row row) const {
      std::uint64_t hash = 0;
      for (const TermId term : row) {
        hash = (hash ^ term) * 0x9e3779b97f4a7c15U;
        hash ^= hash >> 32;
      }
      return hash;
    }
    std::size_t operator()(std::uint32_t number) const { return (*this)((*set)[number]); }
    bool operator()(std::uint32_t a, std::uint32_t b) const { return a == b; }
    bool operator()(std::uint32_t number, Row row) const {
      const Row stored = (*set)[number];
      return std::equal(row.begin(), row.end(), stored.begin(), [](TermId a, TermId b) { return a == b; });
    }
  };

  /// A query that runs for each row of another often has no more, and then allocates nothing.
  static constexpr std::uint32_t most_unhashed = 4;
  static constexpr std::size_t first_review = 1024;
  static constexpr std::size_t most_ids_for_a_row = 32;

  bool is_dense(Row row) const { return !by_id_.empty() && row[0] < by_id_.size(); }

  /// Single terms that are a good share of all ids go into an array. Scans give them in ascending order, so
  /// it is read from end to end, where a hash table would be read at random.
  [[gnu::noinline]] void review() {
    const std::size_t highest = std::ranges::max(cells_);
    if (highest >= size_ * most_ids_for_a_row) {
      next_review_ = 2 * numbers_.size();
      return;
    }
    by_id_.resize(highest + highest / 2 + 1);
    for (const std::uint32_t number : numbers_) by_id_[cells_[number]] = number + 1;
    numbers_.clear();
  }

  std::size_t width_;
  std::uint32_t size_ = 0;
  std::size_t next_review_ = first_review;
  /// One more than the number of the row that is this id. The ids beyond it are hashed.
  std::vector<std::uint32_t> by_id_;
  absl::InlinedVector<TermId, 8> cells_;
  absl::flat_hash_set<std::uint32_t, Lookup, Lookup> numbers_;
};

}  // namespace rasqal_ext::engine
