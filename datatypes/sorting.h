#pragma once

#include <algorithm>
#include <vector>

namespace rasqal_ext {

template <class T>
void sort_without_repeats(std::vector<T>& items) {
  std::ranges::sort(items);
  items.erase(std::unique(items.begin(), items.end()), items.end());
}

}  // namespace rasqal_ext
