#include <algorithm>
#include <list>
#include <unordered_set>

#include "datatypes/operators.h"
#include "datatypes/utf8.h"
#include "ldscript/library/table.h"
#include "ldscript/values/graph_value.h"
#include "ldscript/values/iteration.h"
#include "ldscript/values/json.h"
#include "ldscript/values/list_limits.h"
#include "ldscript/values/map.h"
#include "ldscript/values/range.h"
#include "ldscript/values/solutions.h"

namespace rasqal_ext::ldscript {
namespace {

constexpr const char* not_a_list = "the argument is not a list";
constexpr const char* no_items = "the argument has no items";
constexpr const char* bad_index = "there is no item at that index";

std::optional<std::size_t> index_below(const Value& index, std::size_t end) {
  const std::optional<std::int64_t> number =
      index.is_small_integer() ? index.small_integer() : to_int64(index);
  if (!number || static_cast<std::size_t>(*number) >= end) return std::nullopt;
  return static_cast<std::size_t>(*number);
}

auto iterator_at(std::vector<Value>& items, std::size_t index) {
  return items.begin() + static_cast<std::ptrdiff_t>(index);
}

Value joined(Arguments front, Arguments back) {
  std::vector<Value> items = room_for(front.size() + back.size());
  items.insert(items.end(), front.begin(), front.end());
  items.insert(items.end(), back.begin(), back.end());
  return make_list(std::move(items));
}

auto find_equal(Machine& machine, std::vector<Value>& items, const Value& wanted) {
  return std::ranges::find_if(items, [&](const Value& item) {
    machine.budget().tick();
    const Value same = equal(item, wanted);
    return same.is_bound() && same.truth();
  });
}

/// The keys of a JSON object are strings, whatever they were given as.
Value key_for(const Value& map, const Value& key) {
  return map.is(Kind::Json) && !key.is(Kind::String) ? Value::string(key.lexical()) : key;
}

Value list(Machine&, Arguments arguments) { return make_list({arguments.begin(), arguments.end()}); }

Value integers(Machine&, Arguments arguments) {
  const std::optional<Range> range = Range::from(arguments);
  if (!range) return Value::error("the bounds must be 64-bit integers, and the step not zero");
  std::vector<Value> items = room_for(range->size);
  for (std::uint64_t i = 0; i < range->size; ++i) items.push_back(Value::integer((*range)[i]));
  return make_list(std::move(items));
}

std::optional<char32_t> only_character(const Value& value) {
  if (!value.is(Kind::String) || count_code_points(value.text()) != 1) return std::nullopt;
  std::size_t offset = 0;
  return next_code_point(value.text(), offset);
}

Value iota(Machine& machine, Arguments arguments) {
  const std::optional<char32_t> last = only_character(arguments.back());
  if (!last) return integers(machine, arguments);
  const std::optional<char32_t> first =
      arguments.size() == 2 ? only_character(arguments[0]) : (*last < U'a' ? U'A' : U'a');
  if (!first) return Value::error("the bounds are not both characters");
  std::vector<Value> items = room_for(*last < *first ? 0 : *last - *first + 1);
  for (char32_t code = *first; code <= *last; ++code) {
    if (code >= 0xD800 && code <= 0xDFFF) continue;
    std::string character;
    append_code_point(character, code);
    items.push_back(Value::string(character));
  }
  return make_list(std::move(items));
}

Value size(Machine&, Arguments arguments) {
  const Value& collection = arguments[0];
  if (has_entries(collection)) return count_value(map_of(collection).entries().size());
  if (collection.is(Kind::Graph)) return count_value(graph_of(collection)->size());
  return is_iterable(collection) ? count_value(items_of(as_sequence(collection)).size())
                                 : Value::error(no_items);
}

Value get(Machine&, Arguments arguments) {
  const Value& collection = arguments[0];
  const Value& key = arguments[1];
  if (has_entries(collection)) {
    const Value* value = map_of(collection).find(key_for(collection, key));
    return value != nullptr ? *value : Value::error("there is no such key");
  }
  if (collection.is(Kind::Mapping) && key.is(Kind::String)) {
    const Value value = collection.object<Solution>().value_of(without_sigil(key.text()));
    return value.is_bound() ? value : Value::error("the solution does not bind that variable");
  }
  if (!is_iterable(collection)) return Value::error(no_items);
  const Value sequence = as_sequence(collection);
  const std::optional<std::size_t> index = index_below(key, items_of(sequence).size());
  return index ? items_of(sequence)[*index] : Value::error(bad_index);
}

Value has(Machine& machine, Arguments arguments) {
  if (arguments[0].is(Kind::Map)) return Value::boolean(map_of(arguments[0]).find(arguments[1]) != nullptr);
  return is_iterable(arguments[0]) ? Value::boolean(get(machine, arguments).is_bound())
                                   : Value::error(no_items);
}

Value first(Machine& machine, Arguments arguments) {
  if (!is_iterable(arguments[0])) return Value::error(no_items);
  const Value pair[] = {as_sequence(arguments[0]), Value::integer(0)};
  return get(machine, pair);
}

Value rest(Machine&, Arguments arguments) {
  if (!is_iterable(arguments[0])) return Value::error(no_items);
  const Value sequence = as_sequence(arguments[0]);
  const Arguments items = items_of(sequence);
  return joined(items.subspan(items.empty() ? 0 : 1), {});
}

Value set(Machine& machine, Arguments arguments) {
  const Value& collection = arguments[0];
  const Value& value = arguments[2];
  if (collection.is(Kind::List)) {
    const std::optional<std::size_t> index = index_below(arguments[1], items_of(collection).size());
    if (!index) return Value::error(bad_index);
    machine.cycles().note_store(collection, value);
    return items_of(collection)[*index] = value;
  }
  if (!has_entries(collection)) return Value::error("the argument is not a list, a map or a JSON object");
  const Value key = key_for(collection, arguments[1]);
  machine.cycles().note_store(collection, key);
  machine.cycles().note_store(collection, value);
  map_of(collection).set(key, value);
  return value;
}

Value add(Machine& machine, Arguments arguments) {
  if (!arguments[0].is(Kind::List)) return Value::error(not_a_list);
  std::vector<Value>& items = items_of(arguments[0]);
  const std::optional<std::size_t> index =
      arguments.size() == 3 ? index_below(arguments[1], items.size() + 1) : items.size();
  if (!index) return Value::error(bad_index);
  machine.budget().require(&Limits::list_items, items.size() + 1);
  machine.budget().tick(static_cast<std::int64_t>(items.size() - *index));
  machine.cycles().note_store(arguments[0], arguments.back());
  items.insert(iterator_at(items, *index), arguments.back());
  return arguments[0];
}

Value cons(Machine&, Arguments arguments) {
  if (!arguments[1].is(Kind::List)) return Value::error(not_a_list);
  return joined(arguments.first(1), items_of(arguments[1]));
}

Value member(Machine& machine, Arguments arguments) {
  if (!is_iterable(arguments[1])) return Value::error(no_items);
  const Value sequence = as_sequence(arguments[1]);
  return Value::boolean(find_equal(machine, items_of(sequence), arguments[0]) != items_of(sequence).end());
}

Value swap(Machine&, Arguments arguments) {
  if (!arguments[0].is(Kind::List)) return Value::error(not_a_list);
  std::vector<Value>& items = items_of(arguments[0]);
  const std::optional<std::size_t> one = index_below(arguments[1], items.size());
  const std::optional<std::size_t> other = index_below(arguments[2], items.size());
  if (!one || !other) return Value::error(bad_index);
  std::swap(items[*one], items[*other]);
  return arguments[0];
}

Value remove(Machine& machine, Arguments arguments) {
  if (has_entries(arguments[0])) {
    map_of(arguments[0]).erase(key_for(arguments[0], arguments[1]));
    return arguments[0];
  }
  if (!arguments[0].is(Kind::List)) return Value::error(not_a_list);
  std::vector<Value>& items = items_of(arguments[0]);
  if (const auto found = find_equal(machine, items, arguments[1]); found != items.end()) items.erase(found);
  return arguments[0];
}

Value remove_index(Machine& machine, Arguments arguments) {
  if (!arguments[0].is(Kind::List)) return Value::error(not_a_list);
  std::vector<Value>& items = items_of(arguments[0]);
  const std::optional<std::size_t> index = index_below(arguments[1], items.size());
  if (!index) return Value::error(bad_index);
  machine.budget().tick(static_cast<std::int64_t>(items.size() - *index));
  items.erase(iterator_at(items, *index));
  return arguments[0];
}

Value append(Machine&, Arguments arguments) {
  if (!arguments[0].is(Kind::List) || !arguments[1].is(Kind::List)) return Value::error(not_a_list);
  return joined(items_of(arguments[0]), items_of(arguments[1]));
}

Value merge(Machine& machine, Arguments arguments) {
  Value merged = append(machine, arguments);
  if (!merged.is_bound()) return merged;
  std::unordered_set<Value, decltype(&term_hash), decltype(&same_term)> seen(0, term_hash, same_term);
  std::erase_if(items_of(merged), [&](const Value& item) { return !seen.insert(item).second; });
  return merged;
}

Value reverse(Machine&, Arguments arguments) {
  if (!arguments[0].is(Kind::List)) return Value::error(not_a_list);
  Value reversed = joined(items_of(arguments[0]), {});
  std::ranges::reverse(items_of(reversed));
  return reversed;
}

Value sort_by(Machine& machine, const Value& list, const Callable& compare) {
  // Unlike the sorts of a vector, that of a linked list stays in bounds whatever the script answers.
  std::list<Value> items(items_of(list).begin(), items_of(list).end());
  if (!compare && items.size() > 1) return Value::error(no_such_function);
  if (!compare) return list;
  const char* error = nullptr;
  Machine::Calls calls(machine, compare, 2);
  items.sort([&](const Value& a, const Value& b) {
    if (error != nullptr) return false;
    calls.argument(0) = a;
    calls.argument(1) = b;
    const Value order = calls.next();
    if (order.is_numeric()) return to_double(order) < 0;
    error = order.error_cause() != nullptr ? order.error_cause() : "the comparison does not give a number";
    return false;
  });
  if (error != nullptr) return Value::error(error);
  for (const Value& item : items) machine.cycles().note_store(list, item);
  items_of(list).assign(items.begin(), items.end());
  return list;
}

Value sort(Machine& machine, Arguments arguments) {
  if (!arguments[0].is(Kind::List)) return Value::error(not_a_list);
  if (arguments.size() == 2) return sort_by(machine, arguments[0], machine.resolve(arguments[1], 2));
  std::vector<Value> items = items_of(arguments[0]);  // an item may be the list itself
  std::ranges::stable_sort(items, [&](const Value& a, const Value& b) {
    machine.budget().tick();
    return sort_order(a, b) < 0;
  });
  items_of(arguments[0]) = std::move(items);
  return arguments[0];
}

Value is_list(Machine&, Arguments arguments) { return Value::boolean(arguments[0].is(Kind::List)); }

Value new_map(Machine&, Arguments) { return make_map(); }

Value create(Machine& machine, Arguments arguments) {
  const std::string_view datatype = arguments[0].is(Kind::Iri) ? arguments[0].text() : "";
  if (datatype == ns::dt("list")) return make_list();
  if (datatype == ns::dt("map")) return make_map();
  if (datatype == ns::dt("json")) return make_json();
  if (datatype == ns::dt("graph")) return make_graph(std::vector<Triple>{}, machine.data().terms());
  return Value::error("the argument is not dt:list, dt:map, dt:json or dt:graph");
}

using enum Entry::Purity;

// clang-format off
constexpr Entry table[] = {
    {"list", {0, any}, Impure, list, "A new list of the arguments.", "xt:content(xt:list(1, xt:list(2, 3)))", "\"(1 (2 3))\""},
    {"iota", {1, 2}, Impure, iota, "The list of the integers or characters from one bound to the other; with one bound, from 1.", "xt:content(xt:iota(3, 6))", "\"(3 4 5 6)\""},
    {"iterate", {2, 3}, Impure, integers, "The integers from one bound to the other, by a step. In a for loop no list is made.", "xt:content(xt:iterate(10, 0, -5))", "\"(10 5 0)\""},
    {"map", {0, 0}, Impure, new_map, "A new, empty map.", "xt:size(xt:map())", "0"},
    {"create", {1, 1}, Impure, create, "A new, empty dt:list, dt:map, dt:json or dt:graph.", "xt:size(xt:create(dt:graph))", "0"},
    {"isList", {1, 1}, Pure, is_list, "Whether a value is a list.", "xt:isList(xt:iota(2))", "true"},
    {"size", {1, 1}, Pure, size, "The number of items, entries, triples or solutions.", "xt:size(xt:iota(4))", "4"},
    {"first", {1, 1}, Pure, first, "The first item.", "xt:first(xt:list(7, 8))", "7"},
    {"rest", {1, 1}, Impure, rest, "A new list of all items but the first.", "xt:content(xt:rest(xt:iota(3)))", "\"(2 3)\""},
    {"get", {2, 2}, Pure, get, "The item at an index from 0, or the value of a key or of a solution's variable.", "xt:get(xt:list(7, 8), 1)", "8"},
    {"has", {2, 2}, Pure, has, "Whether xt:get would find a value.", "xt:has(xt:map(), 'colour')", "false"},
    {"set", {3, 3}, Impure, set, "Stores a value at an index of a list or under a key, and gives that value.", "xt:set(xt:map(), 'colour', 'red')", "\"red\""},
    {"add", {2, 3}, Impure, add, "Puts an item at the end of a list, or before an index, and gives the list.", "xt:content(xt:add(xt:iota(2), 0, 9))", "\"(9 1 2)\""},
    {"cons", {2, 2}, Impure, cons, "A new list of an item followed by those of a list.", "xt:content(xt:cons(0, xt:iota(2)))", "\"(0 1 2)\""},
    {"member", {2, 2}, Pure, member, "Whether a value is = to an item of a list.", "xt:member(2.0, xt:iota(3))", "true"},
    {"swap", {3, 3}, Impure, swap, "Exchanges the items at two indexes, and gives the list.", "xt:content(xt:swap(xt:iota(3), 0, 1))", "\"(2 1 3)\""},
    {"remove", {2, 2}, Impure, remove, "Takes the first equal item out of a list, or a key out of a map, and gives the collection.", "xt:content(xt:remove(xt:list(5, 6, 5), 5))", "\"(6 5)\""},
    {"removeindex", {2, 2}, Impure, remove_index, "Takes the item at an index out of a list, and gives the list.", "xt:content(xt:removeindex(xt:iota(3), 1))", "\"(1 3)\""},
    {"append", {2, 2}, Impure, append, "A new list of the items of two lists.", "xt:content(xt:append(xt:iota(2), xt:iota(2)))", "\"(1 2 1 2)\""},
    {"merge", {2, 2}, Impure, merge, "A new list of the distinct terms of two lists.", "xt:content(xt:merge(xt:iota(2), xt:iota(3)))", "\"(1 2 3)\""},
    {"reverse", {1, 1}, Impure, reverse, "A new list in the opposite order.", "xt:content(xt:reverse(xt:iota(2)))", "\"(2 1)\""},
    {"sort", {1, 2}, Impure, sort, "Sorts a list in place, like ORDER BY or by a function that is negative when its first argument comes first.", "xt:content(xt:sort(xt:list(3, 1, 2)))", "\"(1 2 3)\""},
};
// clang-format on

}  // namespace

void add_collection_functions(Registry& registry) { add_table(registry, ns::xt, table); }

}  // namespace rasqal_ext::ldscript
