#pragma once

#include <cstddef>

#include "datatypes/graph/graph.h"

namespace rasqal_ext::storage::mapped {

/// Memory that is taken only as it is written. Unlike calloc's, it is never cleared in advance.
class ZeroPages {
 public:
  ZeroPages() = default;
  ~ZeroPages();
  ZeroPages(const ZeroPages&) = delete;
  ZeroPages& operator=(const ZeroPages&) = delete;

  /// Null until `map` has succeeded, which is called once.
  void* data() const { return start_; }
  void map(std::size_t size);

 private:
  void* start_ = nullptr;
  std::size_t size_ = 0;
};

/// A cell for each id, which spares the steps through a BlockCache and the block's own table. It has room
/// only once enough lookups have missed it. A cell starts as zeros, and is never destroyed.
template <class Cell>
class IdTable {
 public:
  /// With no ids, it never has room.
  explicit IdTable(TermId end)
      : end_(end), misses_left_(end != 0 ? fewest_misses + end / ids_for_each_miss : 0) {}

  bool has_room() const { return cells_.data() != nullptr; }
  Cell& operator[](TermId id) { return static_cast<Cell*>(cells_.data())[id]; }

  void count_miss() {
    if (misses_left_ == 0) return;
    if (--misses_left_ == 0) cells_.map(end_ * sizeof(Cell));
  }

 private:
  static constexpr std::size_t fewest_misses = 1024, ids_for_each_miss = 64;

  TermId end_;
  std::size_t misses_left_;
  ZeroPages cells_;
};

}  // namespace rasqal_ext::storage::mapped
