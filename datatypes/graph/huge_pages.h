#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace rasqal_ext {

/// Asks the kernel to back a large array with huge pages, which spare page faults and TLB misses.
void prefer_huge_pages(std::span<std::byte> untouched);

/// An empty vector with room for `count` items, all of which are about to be written.
template <class T>
std::vector<T> vector_to_fill(std::size_t count) {
  std::vector<T> items;
  items.reserve(count);
  prefer_huge_pages({reinterpret_cast<std::byte*>(items.data()), count * sizeof(T)});
  return items;
}

}  // namespace rasqal_ext
