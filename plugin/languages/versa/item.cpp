#include "plugin/languages/versa/item.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

#include "datatypes/floating.h"
#include "datatypes/lexical.h"
#include "datatypes/operators.h"
#include "functions/text.h"
#include "functions/typed.h"
#include "plugin/languages/shared/scanner.h"

namespace rasqal_ext::languages::versa {
namespace {

constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
constexpr std::size_t fewest_items_to_index = 16;

/// As in XPath 1.0, which has no exponents.
std::string number_text(double number) {
  if (const std::optional<Decimal> digits = Decimal::from(number)) return digits->canonical();
  if (std::isnan(number)) return "NaN";
  return number > 0 ? "Infinity" : "-Infinity";
}

/// Whether the item is equal to just what has its characters.
bool is_spelled(const Item& item) {
  return item.is(Item::Type::String) || (item.is(Item::Type::Resource) && item.term().is(Kind::Iri));
}

}  // namespace

struct Item::Collection {
  Items items;
  std::size_t depth = 1;
  std::unique_ptr<Index> index;
  bool was_searched = false;
};

Item Item::string(std::string_view text) {
  require_string(text.size());
  return {Type::String, Value::string(text)};
}

Item Item::collection(Type type, Items items) {
  Item made(type, {});
  made.collection_ = std::make_shared<Collection>(Collection{std::move(items)});
  std::size_t& depth = made.collection_->depth;
  for (const Item& item : made.as_list()) {
    if (item.collection_) depth = std::max(depth, item.collection_->depth + 1);
  }
  Budget& budget = current_budget();
  budget.require(&Limits::nesting, depth);
  budget.require(&Limits::list_items, made.as_list().size());
  budget.tick(std::ssize(made.as_list()));
  return made;
}

std::span<const Item> Item::as_list() const {
  if (!is_collection()) return {this, 1};
  return collection_ ? collection_->items : std::span<const Item>();
}

const Item* Item::first_scalar() const {
  const Item* item = this;
  while (item != nullptr && item->is_collection()) {
    item = item->as_list().empty() ? nullptr : item->as_list().data();
  }
  return item;
}

Value Item::as_resource() const {
  const Item* scalar = first_scalar();
  if (scalar == nullptr) return Value::iri(versa_names("nil"));
  return scalar->is(Type::Resource) ? scalar->term_ : resource_spelled(scalar->as_string());
}

std::string Item::as_string() const {
  const Item* scalar = first_scalar();
  if (scalar == nullptr) return "";
  if (scalar->is(Type::Number)) return number_text(scalar->term_.floating());
  return scalar->term_.is(Kind::Blank) ? to_turtle(scalar->term_) : scalar->term_.lexical();
}

double Item::as_number() const {
  const Item* scalar = first_scalar();
  if (scalar == nullptr) return 0;
  switch (scalar->type_) {
    case Type::String:
      // The value of an integer or a decimal is what its text would be read as.
      return scalar->term_.is_exact_number() ? to_double(scalar->term_) : read_number(scalar->as_string());
    case Type::Number: return scalar->term_.floating();
    case Type::Boolean: return scalar->term_.truth() ? 1 : 0;
    default: return not_a_number;
  }
}

bool Item::as_boolean() const {
  switch (type_) {
    case Type::Resource: return false;
    case Type::String: return !as_string().empty();
    case Type::Number: return term_.floating() != 0;
    case Type::Boolean: return term_.truth();
    default: return !as_list().empty();
  }
}

const Item::Index* Item::index_for_search() const {
  if (as_list().size() < fewest_items_to_index || !std::exchange(collection_->was_searched, true))
    return nullptr;
  std::unique_ptr<Index>& index = collection_->index;
  if (!index) {
    index = std::make_unique<Index>();
    for (const Item& item : as_list()) {
      if (is_spelled(item)) {
        index->spellings.insert(item.as_string());
      } else {
        index->others.push_back(item);
      }
    }
  }
  return index.get();
}

void append(Items& items, Item item) {
  Budget& budget = current_budget();
  budget.require(&Limits::list_items, items.size() + 1);
  budget.tick();
  if (items.size() == items.capacity()) budget.reserve_memory(2 * items.size() * sizeof(Item));
  items.push_back(std::move(item));
}

std::size_t number_length(std::string_view text) {
  Cursor cursor(text);
  const bool has_whole_part = !cursor.digits().empty();
  const bool has_fraction = cursor.skip('.') && !cursor.digits().empty();
  if (!has_whole_part && !has_fraction) return 0;
  Cursor exponent = cursor;
  if (exponent.skip('e') || exponent.skip('E')) {
    exponent.skip_sign();
    if (!exponent.digits().empty()) cursor = exponent;
  }
  return text.size() - cursor.rest().size();
}

double read_number(std::string_view text) {
  Cursor cursor(text);
  cursor.take_while(is_xml_space);
  const bool is_negative = cursor.skip_sign();
  const std::string_view digits = cursor.rest().substr(0, number_length(cursor.rest()));
  if (!std::ranges::all_of(cursor.rest().substr(digits.size()), is_xml_space)) return not_a_number;
  const double magnitude = parse_floating<double>(digits).value_or(not_a_number);
  return is_negative ? -magnitude : magnitude;
}

Value resource_spelled(std::string_view text) {
  std::string iri;
  for (const char& c : text) {
    if (is_forbidden_in_iri(c)) {
      iri += encode_for_uri({&c, 1});
    } else {
      iri += c;
    }
  }
  require_string(iri.size());
  return Value::iri(iri);
}

}  // namespace rasqal_ext::languages::versa
