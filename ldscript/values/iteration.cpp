#include "ldscript/values/iteration.h"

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

}  // namespace rasqal_ext::ldscript
