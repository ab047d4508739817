#pragma once

#include <absl/container/flat_hash_set.h>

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
    const auto number = static_cast<std::uint32_t>(size());
    cells_.insert(cells_.end(), row.begin(), row.end());
    numbers_.insert(number);
    return {number, true};
  }
  std::optional<std::uint32_t> find(Row row) const {
    const auto found = numbers_.find(row);
    return found == numbers_.end() ? std::nullopt : std::optional(*found);
  }
  Row operator[](std::size_t number) const { return {cells_.data() + number * width_, width_}; }
  std::size_t size() const { return numbers_.size(); }
  void clear() {
    numbers_.clear();
    cells_.clear();
  }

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

  std::size_t width_;
  std::vector<TermId> cells_;
  absl::flat_hash_set<std::uint32_t, Lookup, Lookup> numbers_;
};

}  // namespace rasqal_ext::engine
