#include "ldscript/values/map.h"

#include <algorithm>

#include "datatypes/ambient.h"
#include "datatypes/operators.h"
#include "ldscript/values/iteration.h"

namespace rasqal_ext::ldscript {

std::vector<std::pair<Value, Value>> Map::sorted_entries() const {
  std::vector<std::pair<Value, Value>> sorted(entries.begin(), entries.end());
  Budget& budget = current_budget();
  std::ranges::stable_sort(sorted, [&](const auto& a, const auto& b) {
    budget.tick();
    return sort_order(a.first, b.first) < 0;
  });
  return sorted;
}

void Map::print_content(std::string& out) const {
  out += '{';
  const char* separator = "";
  for (const auto& [key, value] : sorted_entries()) {
    out += std::exchange(separator, ", ");
    print_value(key, out);
    out += ": ";
    print_value(value, out);
  }
  out += '}';
}

}  // namespace rasqal_ext::ldscript
