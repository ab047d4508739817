#include "ldscript/values/iteration.h"

#include <new>

#include "datatypes/graph/huge_pages.h"
#include "datatypes/limits/current_query.h"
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
  if (size > std::vector<Value>().max_size()) throw std::bad_alloc();
  budget.reserve_memory(size * sizeof(Value));
  budget.tick(static_cast<std::int64_t>(size));
  return vector_to_fill<Value>(size);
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
