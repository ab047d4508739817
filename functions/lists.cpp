// RIF-DTB's lists. No function changes its argument, and items match by identity.
#include <absl/container/flat_hash_set.h>

#include <algorithm>

#include "functions/tables.h"

namespace rasqal_ext {
namespace {

struct Identity {
  std::size_t operator()(const Value& value) const { return identity_hash(value); }
  bool operator()(const Value& a, const Value& b) const { return identical(a, b); }
};
using ItemSet = absl::flat_hash_set<Value, Identity, Identity>;

Value no_such_position() { return Value::error("the list has no item at that position"); }
Value not_a_list() { return Value::error("an argument is not a list"); }
bool is_list(const Value& value) { return value.is(Kind::List); }

/// A new list of the items of all the parts.
Value list_of(std::span<const Arguments> parts) {
  std::size_t size = 0;
  for (const Arguments part : parts) size += part.size();
  Budget& budget = current_budget();
  budget.require(&Limits::list_items, size);
  budget.reserve_memory(size * sizeof(Value));
  budget.tick(static_cast<std::int64_t>(size));
  Items items;
  items.reserve(size);
  for (const Arguments part : parts) items.insert(items.end(), part.begin(), part.end());
  return make_list(std::move(items));
}

Value list_of(std::initializer_list<Arguments> parts) { return list_of(std::span(parts)); }

template <class Predicate>
Value filtered(const Items& items, Predicate keep) {
  Budget& budget = current_budget();
  Items kept;
  for (const Value& item : items) {
    budget.tick();
    if (keep(item)) kept.push_back(item);
  }
  return make_list(std::move(kept));
}

/// Negative positions count from the end.
std::int64_t from_start(const Items& items, std::int64_t position) {
  return position < 0 ? position + std::ssize(items) : position;
}

std::optional<std::size_t> existing(const Items& items, std::int64_t position) {
  const std::int64_t index = from_start(items, position);
  if (index < 0 || index >= std::ssize(items)) return std::nullopt;
  return static_cast<std::size_t>(index);
}

std::size_t clipped(const Items& items, std::int64_t index) {
  return static_cast<std::size_t>(std::clamp<std::int64_t>(index, 0, std::ssize(items)));
}

Value with_item(Arguments items, std::size_t index, const Value& item) {
  return list_of({items.first(index), {&item, 1}, items.subspan(index)});
}

Value without_item(Arguments items, std::size_t index) {
  return list_of({items.first(index), items.subspan(index + 1)});
}

Value make(CallContext& /*context*/, Arguments items) { return list_of({items}); }
std::size_t count(const Items& items) { return items.size(); }

bool contains(const Items& items, const Value& wanted) {
  current_budget().tick(std::ssize(items));
  return std::ranges::any_of(items, [&](const Value& item) { return identical(item, wanted); });
}

Value get(const Items& items, std::int64_t position) {
  const auto index = existing(items, position);
  return index ? items[*index] : no_such_position();
}

Value sublist(const Items& items, std::int64_t start, std::optional<std::int64_t> stop) {
  const std::size_t first = clipped(items, from_start(items, start));
  const std::size_t end = stop ? clipped(items, from_start(items, *stop)) : items.size();
  return list_of({Arguments(items).subspan(first, std::max(first, end) - first)});
}

Value append(CallContext& /*context*/, Arguments arguments) {
  return is_list(arguments[0]) ? list_of({items_of(arguments[0]), arguments.subspan(1)}) : not_a_list();
}

Value concatenate(CallContext& /*context*/, Arguments lists) {
  if (!std::ranges::all_of(lists, is_list)) return not_a_list();
  std::vector<Arguments> parts(lists.size());
  std::ranges::transform(lists, parts.begin(), items_of);
  return list_of(parts);
}

Value insert_before(const Items& items, std::int64_t position, const Value& item) {
  const auto index = existing(items, position);
  return index ? with_item(items, *index, item) : no_such_position();
}

Value remove_at(const Items& items, std::int64_t position) {
  const auto index = existing(items, position);
  return index ? without_item(items, *index) : no_such_position();
}

Value xpath_insert_before(const Items& items, std::int64_t position, const Value& item) {
  return with_item(items, clipped(items, std::max<std::int64_t>(position, 1) - 1), item);
}

Value xpath_remove(const Items& items, std::int64_t position) {
  if (position < 1 || position > std::ssize(items)) return list_of({items});
  return without_item(items, static_cast<std::size_t>(position - 1));
}

Value reversed(const Items& items) {
  Value list = list_of({items});
  std::ranges::reverse(items_of(list));
  return list;
}

bool is_equal(const Value& a, const Value& b) { return effective_boolean(equal(a, b)).value_or(false); }

template <std::int64_t first_position, bool (*same)(const Value&, const Value&)>
Value index_of(const Items& items, const Value& wanted) {
  current_budget().tick(std::ssize(items));
  Items positions;
  for (const Value& item : items) {
    if (same(item, wanted)) positions.push_back(Value::integer(&item - items.data() + first_position));
  }
  return make_list(std::move(positions));
}

Value distinct(const Items& items) {
  ItemSet seen;
  return filtered(items, [&](const Value& item) { return seen.insert(item).second; });
}

Value unite(CallContext& context, Arguments lists) {
  const Value all = concatenate(context, lists);
  return all.is_bound() ? distinct(items_of(all)) : all;
}

Value intersect(CallContext& /*context*/, Arguments lists) {
  if (!std::ranges::all_of(lists, is_list)) return not_a_list();
  std::vector<ItemSet> others;
  for (const Value& list : lists.subspan(1))
    others.emplace_back(items_of(list).begin(), items_of(list).end());
  return filtered(items_of(lists[0]), [&](const Value& item) {
    return std::ranges::all_of(others, [&](const ItemSet& other) { return other.contains(item); });
  });
}

Value except(const Items& items, const Items& unwanted) {
  const ItemSet excluded(unwanted.begin(), unwanted.end());
  return filtered(items, [&](const Value& item) { return !excluded.contains(item); });
}

#define LIST "func:make-list(4, 5, 4, 6)"
#define PRINTED(items) "\"(" items ")\"^^dt:list"

// clang-format off
constexpr Row rows[] = {
  {"pred:is-list", typed<is_list>, "Whether the value is a list.", LIST, "true"},
  {"pred:list-contains", typed<contains>, "Whether the list has an item identical to the value.", LIST ", 5.0", "true"},
  {"func:make-list", variadic(0, make), "The list of the arguments.", "4, 5", PRINTED("4 5")},
  {"func:count fn:count", typed<count>, "The number of items.", LIST, "4"},
  {"func:get", typed<get>, "The item at a position, counted from 0, or from the end if negative.", LIST ", -1", "6"},
  {"func:sublist", typed<sublist>, "The items from one position up to, but without, another; by default to the end.", LIST ", 1, 3", PRINTED("5 4")},
  {"func:append", variadic(2, append), "The list with further items at its end.", LIST ", 7", PRINTED("4 5 4 6 7")},
  {"func:concatenate", variadic(1, concatenate), "The items of all the lists.", "func:make-list(3), " LIST, PRINTED("3 4 5 4 6")},
  {"func:insert-before", typed<insert_before>, "The list with a new item before the one at a position.", LIST ", 1, 9", PRINTED("4 9 5 4 6")},
  {"fn:insert-before", typed<xpath_insert_before>, "The list with a new item at a position counted from 1, or at the nearer end.", LIST ", 1, 9", PRINTED("9 4 5 4 6")},
  {"func:remove", typed<remove_at>, "The list without the item at a position.", LIST ", 1", PRINTED("4 4 6")},
  {"fn:remove", typed<xpath_remove>, "The list without the item, if any, at a position counted from 1.", LIST ", 1", PRINTED("5 4 6")},
  {"func:reverse fn:reverse", typed<reversed>, "The items from last to first.", LIST, PRINTED("6 4 5 4")},
  {"func:index-of", typed<index_of<0, identical>>, "The positions of the items identical to a value.", LIST ", 4", PRINTED("0 2")},
  {"fn:index-of", typed<index_of<1, is_equal>>, "The positions, counted from 1, of the items equal to a value.", LIST ", 4", PRINTED("1 3")},
  {"func:union", variadic(1, unite), "The first occurrence of each item in any of the lists.", "func:make-list(6), " LIST, PRINTED("6 4 5")},
  {"func:distinct-values fn:distinct-values", typed<distinct>, "The first occurrence of each item.", LIST, PRINTED("4 5 6")},
  {"func:intersect", variadic(1, intersect), "The items of the first list that all the others have.", LIST ", func:make-list(6, 5)", PRINTED("5 6")},
  {"func:except", typed<except>, "The items of the first list that the second lacks.", LIST ", func:make-list(4)", PRINTED("5 6")},
};
// clang-format on

}  // namespace

void add_lists(Registry& registry) { add_rows(registry, rows); }

}  // namespace rasqal_ext
