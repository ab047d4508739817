#include <algorithm>
#include <array>
#include <optional>

#include "datatypes/limits/current_query.h"
#include "datatypes/operators.h"
#include "plugin/languages/versa/comparison.h"
#include "plugin/languages/versa/functions.h"

namespace rasqal_ext::languages::versa {
namespace {

using List = std::span<const Item>;

Item list_of(List items) { return Item::list({items.begin(), items.end()}); }

/// One argument is converted; any other number of them are collected.
List converted_or_collected(const Call& call) {
  return call.size() == 1 ? call[0].as_list() : call.arguments;
}

Items joined(const Call& call) {
  Items all;
  for (const Item& list : call.arguments) {
    for (const Item& item : list.as_list()) append(all, item);
  }
  return all;
}

template <bool is_in_second>
Item sift(const Call& call) {
  const ItemSet second = index_of(call[1].as_list());
  Items kept;
  for (const Item& item : call[0].as_list()) {
    if (second.contains(&item) == is_in_second) kept.push_back(item);
  }
  return set_of(kept);
}

/// The count of head, rest and tail; empty if it is negative or exceeds the list.
std::optional<std::size_t> count_within_list(const Call& call) {
  const double count = call.whole_number(1, 1);
  if (count < 0 || count > static_cast<double>(call[0].as_list().size())) return std::nullopt;
  return static_cast<std::size_t>(count);
}

Item head(const Call& call) {
  const List items = call[0].as_list();
  return list_of(items.first(count_within_list(call).value_or(items.size())));
}

Item rest(const Call& call) {
  const List items = call[0].as_list();
  return list_of(items.subspan(count_within_list(call).value_or(items.size())));
}

Item tail(const Call& call) { return list_of(call[0].as_list().last(count_within_list(call).value_or(0))); }

Item slice(const Call& call) {
  const auto [start, count] = call.range_within(call[0].as_list().size());
  return list_of(call[0].as_list().subspan(start, count));
}

std::vector<QueryString> queries_after_list(const Call& call) {
  std::vector<QueryString> queries;
  for (const Item& text : call.arguments.subspan(1)) queries.emplace_back(call.run(), text, call.site);
  return queries;
}

Item distribute(const Call& call) {
  std::vector<QueryString> queries = queries_after_list(call);
  Items rows;
  for (const Item& item : call[0].as_list()) {
    Items row;
    for (QueryString& query : queries) row.push_back(query.evaluate(item));
    append(rows, Item::list(std::move(row)));
  }
  return Item::list(std::move(rows));
}

Item filter(const Call& call) {
  std::vector<QueryString> queries = queries_after_list(call);
  Items kept;
  for (const Item& item : call[0].as_list()) {
    const auto accepts = [&](QueryString& query) { return query.evaluate(item).as_boolean(); };
    if (std::ranges::all_of(queries, accepts)) append(kept, item);
  }
  return Item::list(std::move(kept));
}

Item map(const Call& call) {
  QueryString query(call.run(), call[0], call.site);
  const List lists = call.arguments.subspan(1);
  const Item padding = Item::node(Value::iri(daml_names("nil")));
  std::size_t longest = 0;
  for (const Item& list : lists) longest = std::max(longest, list.as_list().size());
  Items results;
  for (std::size_t index = 0; index < longest; ++index) {
    Items context;
    for (const Item& list : lists)
      context.push_back(index < list.as_list().size() ? list.as_list()[index] : padding);
    append(results, query.evaluate(Item::list(std::move(context))));
  }
  return Item::list(std::move(results));
}

/// The items of a list, with what they are sorted by.
class Ranking {
 public:
  /// The positions of the optional arguments that give the conversion and the key.
  Ranking(const Call& call, List items, std::size_t conversion, std::size_t key) {
    const bool is_by_number = call.is_set(conversion, by_number);
    std::optional<QueryString> query;
    if (key < call.size()) query.emplace(call.run(), call[key], call.site);
    for (const Item& item : items) {
      entries_.push_back({&item, sort_key(query ? query->evaluate(item) : item, is_by_number)});
    }
  }

  /// Stable in both directions.
  Item sorted(bool is_descending) && {
    std::ranges::stable_sort(entries_, order(is_descending), &Entry::key);
    Items items;
    for (const Entry& entry : entries_) append(items, *entry.item);
    return Item::list(std::move(items));
  }

  Item first(bool is_descending) const {
    if (entries_.empty()) return {};
    return Item::list({*std::ranges::min_element(entries_, order(is_descending), &Entry::key)->item});
  }

 private:
  struct Entry {
    const Item* item;
    Value key;
  };
  struct Order {
    bool operator()(const Value& a, const Value& b) const {
      budget.tick();
      return is_descending ? sort_order(b, a) < 0 : sort_order(a, b) < 0;
    }
    Budget& budget;
    bool is_descending;
  };

  static Order order(bool is_descending) { return {current_budget(), is_descending}; }

  std::vector<Entry> entries_;
};

Item sort(const Call& call) {
  return Ranking(call, call[0].as_list(), 1, 3).sorted(call.is_set(2, descending));
}

Item sortq(const Call& call) {
  const Item set = set_of(call[0].as_list());
  return Ranking(call, set.as_list(), 2, 1).sorted(call.is_set(3, descending));
}

template <bool greatest>
Item extreme(const Call& call) {
  return Ranking(call, call[0].as_list(), 1, 2).first(greatest);
}

constexpr auto functions = std::to_array<Builtin>({
    {"list", {0, Arity::any}, [](const Call& call) { return list_of(converted_or_collected(call)); }},
    {"set", {0, Arity::any}, [](const Call& call) { return set_of(converted_or_collected(call)); }},
    {"member", {1, 2}, [](const Call& call) { return Item::boolean(has_member(call[0], call[1])); }, 2},
    {"length", {1, 1}, [](const Call& call) { return Item::count(call[0].as_list().size()); }},
    {"join", {1, Arity::any}, [](const Call& call) { return Item::list(joined(call)); }},
    {"union", {2, 2}, [](const Call& call) { return set_of(joined(call)); }},
    {"intersection", {2, 2}, sift<true>},
    {"difference", {2, 2}, sift<false>},
    {"head", {1, 2}, head},
    {"rest", {1, 2}, rest},
    {"tail", {1, 2}, tail},
    {"slice", {2, 3}, slice},
    {"distribute", {2, Arity::any}, distribute},
    {"filter", {2, Arity::any}, filter},
    {"map", {2, Arity::any}, map},
    {"sort", {1, 4}, sort},
    {"sortq", {2, 4}, sortq},
    {"max", {1, 3}, extreme<true>},
    {"min", {1, 3}, extreme<false>},
});

}  // namespace

std::span<const Builtin> list_functions() { return functions; }

}  // namespace rasqal_ext::languages::versa
