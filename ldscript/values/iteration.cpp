#include "ldscript/values/iteration.h"

#include <sys/mman.h>

#include <memory>
#include <new>

#include "datatypes/ambient.h"
#include "ldscript/values/graph_value.h"
#include "ldscript/values/map.h"
#include "ldscript/values/solutions.h"
#include "ldscript/values/xml.h"

namespace rasqal_ext::ldscript {

Value as_sequence(const Value& iterable) {
  switch (iterable.kind()) {
    case Kind::Map:
    case Kind::Json: {
      std::vector<Value> pairs;
      for (const Map::Entry* entry : map_of(iterable).sorted_entries())
        pairs.push_back(make_list({entry->key, entry->value}));
      return make_list(std::move(pairs));
    }
    case Kind::Mapping: return make_list(iterable.object<Solution>().pairs());
    case Kind::Graph: return make_list(iterable.object<GraphValue>().match({}));
    case Kind::Xml: return make_list(iterable.object<XmlNode>().child_elements());
    default: return iterable;
  }
}

void require_list_size(std::size_t size) { current_budget().require(&Limits::list_items, size); }

std::vector<Value> room_for(std::size_t size) {
  Budget& budget = current_budget();
  budget.require(&Limits::list_items, size);
  std::vector<Value> items;
  if (size > items.max_size()) throw std::bad_alloc();
  std::size_t bytes = size * sizeof(Value);
  budget.reserve_memory(bytes);
  budget.tick(static_cast<std::int64_t>(size));
  items.reserve(size);

  // Filling a long list costs less than its page faults do, unless the pages are large.
  constexpr std::size_t huge_page = 2 << 20;
  void* start = items.data();
  if (std::align(huge_page, huge_page, start, bytes) != nullptr)
    madvise(start, bytes - bytes % huge_page, MADV_HUGEPAGE);
  return items;
}

void print_value(const Value& value, std::string& out) {
  if (value.is_container()) {
    value.object<Container>().print(out);
  } else {
    out += to_turtle(value);
  }
  Budget& budget = current_budget();
  budget.tick();
  budget.require(&Limits::string_bytes, out.size());
}

std::string printed(const Value& value) {
  std::string out;
  print_value(value, out);
  return out;
}

}  // namespace rasqal_ext::ldscript
