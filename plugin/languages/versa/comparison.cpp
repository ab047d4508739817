#include "plugin/languages/versa/comparison.h"

#include <algorithm>
#include <cmath>
#include <compare>

#include "datatypes/hash.h"
#include "datatypes/limits/current_query.h"

namespace rasqal_ext::languages::versa {
namespace {

using Type = Item::Type;

void descend() {
  Budget& budget = current_budget();
  budget.tick();
  budget.check_stack();
}

bool satisfies(std::partial_ordering order, Relation relation) {
  switch (relation) {
    case Relation::Equal: return order == 0;
    case Relation::Unequal: return order != 0;
    case Relation::Less: return order < 0;
    case Relation::LessOrEqual: return order <= 0;
    case Relation::Greater: return order > 0;
    default: return order >= 0;
  }
}

/// What the item's string reads as, without making that string of a number.
double number_spelled(const Item& scalar) {
  if (scalar.is(Type::String) || (scalar.is(Type::Number) && std::isfinite(scalar.term().floating()))) {
    return scalar.as_number();
  }
  return read_number(scalar.as_string());
}

/// Of a string or a resource on the left.
std::partial_ordering compare_texts(const Item& left, const Item& right, bool wants_order) {
  const Item* scalar = right.first_scalar();
  if (scalar == nullptr) return left.as_string() <=> (left.is(Type::Resource) ? versa_names("nil") : "");
  if (left.term().is(Kind::Blank) || scalar->term().is(Kind::Blank)) {
    return same_term(left.term(), scalar->term()) ? std::partial_ordering::equivalent
                                                  : std::partial_ordering::unordered;
  }
  if (wants_order) {
    const std::partial_ordering as_numbers = number_spelled(left) <=> number_spelled(*scalar);
    if (as_numbers != std::partial_ordering::unordered) return as_numbers;
  }
  return left.as_string() <=> scalar->as_string();
}

}  // namespace

bool holds(const Item& left, Relation relation, const Item& right) {
  descend();
  switch (left.type()) {
    case Type::Number: return satisfies(left.as_number() <=> right.as_number(), relation);
    case Type::Boolean: return satisfies(left.as_boolean() <=> right.as_boolean(), relation);
    case Type::String:
    case Type::Resource:
      return satisfies(
          compare_texts(left, right, relation != Relation::Equal && relation != Relation::Unequal), relation);
    default:
      return std::ranges::any_of(right.as_list(), [&](const Item& b) {
        if (relation == Relation::Equal) return has_member(left, b);
        return std::ranges::any_of(left.as_list(), [&](const Item& a) { return holds(a, relation, b); });
      });
  }
}

bool has_member(const Item& list, const Item& wanted) {
  const auto equals = [&](const Item& item) { return holds(item, Relation::Equal, wanted); };
  const Item* scalar = wanted.first_scalar();
  const Item::Index* index = scalar != nullptr ? list.index_for_search() : nullptr;
  if (index == nullptr) return std::ranges::any_of(list.as_list(), equals);
  return (!scalar->term().is(Kind::Blank) && index->spellings.contains(scalar->as_string())) ||
         std::ranges::any_of(index->others, equals);
}

Value sort_key(const Item& item, bool is_by_number) {
  if (!is_by_number) return Value::string(item.as_string());
  const double number = item.as_number();
  return std::isnan(number) ? Value() : Value::real(number);
}

std::size_t DuplicateHash::operator()(const Item* item) const {
  descend();
  std::uint64_t hash = 0;
  if (item->is(Type::String)) {
    hash = text_hash(Kind::String, item->as_string());
  } else if (item->is(Type::Number)) {
    hash = std::isnan(item->as_number()) ? 0 : std::hash<double>()(item->as_number());
  } else if (!item->is_collection()) {
    hash = term_hash(item->term());
  } else {
    for (const Item& member : item->as_list()) {
      hash = item->is(Type::Set) ? hash + (*this)(&member) : combine_hashes(hash, (*this)(&member));
    }
  }
  return combine_hashes(static_cast<std::uint64_t>(item->type()), hash);
}

bool AreDuplicates::operator()(const Item* a, const Item* b) const {
  descend();
  if (a->type() != b->type() || a->as_list().size() != b->as_list().size()) return false;
  switch (a->type()) {
    case Type::String: return a->as_string() == b->as_string();
    case Type::Number:
      return a->as_number() == b->as_number() || (std::isnan(a->as_number()) && std::isnan(b->as_number()));
    case Type::List:
      return std::ranges::equal(a->as_list(), b->as_list(),
                                [&](const Item& x, const Item& y) { return (*this)(&x, &y); });
    case Type::Set: {
      const ItemSet members = index_of(b->as_list());
      return std::ranges::all_of(a->as_list(), [&](const Item& item) { return members.contains(&item); });
    }
    default: return same_term(a->term(), b->term());
  }
}

ItemSet index_of(std::span<const Item> items) {
  ItemSet index(items.size());
  for (const Item& item : items) index.insert(&item);
  return index;
}

Item set_of(std::span<const Item> items) {
  ItemSet seen;
  Items kept;
  for (const Item& item : items) {
    if (seen.insert(&item).second) kept.push_back(item);
  }
  return Item::set(std::move(kept));
}

}  // namespace rasqal_ext::languages::versa
