#include "ldscript/values/list_limits.h"

#include <new>

#include "datatypes/graph/huge_pages.h"
#include "datatypes/limits/current_query.h"

namespace rasqal_ext::ldscript {

void require_list_size(std::size_t size) { current_budget().require(&Limits::list_items, size); }

std::vector<Value> room_for(std::size_t size) {
  Budget& budget = current_budget();
  budget.require(&Limits::list_items, size);
  if (size > std::vector<Value>().max_size()) throw std::bad_alloc();
  budget.reserve_memory(size * sizeof(Value));
  budget.tick(static_cast<std::int64_t>(size));
  return vector_to_fill<Value>(size);
}

}  // namespace rasqal_ext::ldscript
