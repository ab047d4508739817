#include "ldscript/interpreter/pattern.h"

#include "datatypes/limits/current_query.h"
#include "ldscript/values/iteration.h"
#include "ldscript/values/solutions.h"

namespace rasqal_ext::ldscript {

bool SlotPattern::take_apart(Value* slots, const Value& value) const {
  current_budget().check_stack();
  if (value.is(Kind::Mapping)) return bind_by_name(slots, value);
  if (value.is_bound() && !is_iterable(value)) return false;
  const Value sequence = value.is_bound() ? as_sequence(value) : make_list();
  const std::vector<Value>& items = items_of(sequence);

  for (std::size_t i = 0; i < first.size(); ++i) {
    if (!first[i].bind(slots, i < items.size() ? items[i] : Value{})) return false;
  }
  for (std::size_t i = 0; i < last.size(); ++i) {
    const std::size_t from_end = last.size() - i;
    if (!last[i].bind(slots, from_end <= items.size() ? items[items.size() - from_end] : Value{}))
      return false;
  }
  if (rest) {
    std::vector<Value> between;
    if (items.size() > first.size() + last.size()) {
      between.assign(items.begin() + std::ssize(first), items.end() - std::ssize(last));
    }
    slots[*rest] = make_list(std::move(between));
  }
  return true;
}

bool SlotPattern::bind_by_name(Value* slots, const Value& solution) const {
  if (rest || !last.empty()) return false;
  for (const SlotPattern& part : first) {
    if (!part.slot) return false;
    slots[*part.slot] = solution.object<Solution>().value_of(part.name);
  }
  return true;
}

}  // namespace rasqal_ext::ldscript
