#pragma once

#include <absl/container/flat_hash_set.h>

#include <cstddef>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "datatypes/value.h"
#include "datatypes/vocabulary.h"

namespace rasqal_ext::languages::versa {

inline constexpr Namespace versa_names{"versa", "http://rdfinference.org/versa/0/2/"};
inline constexpr Namespace sort_names{"vsort", "http://rdfinference.org/versa/0/2/sort/"};
inline constexpr Namespace traverse_names{"vtrav", "http://rdfinference.org/versa/0/2/traverse/"};
inline constexpr Namespace daml_names{"daml", "http://www.daml.org/2001/03/daml+oil#"};

class Item;
using Items = std::vector<Item>;

/// A value of one of Versa's six types, with the conversions of section 4. It never changes.
class Item {
 public:
  enum class Type { Resource, String, Number, Boolean, List, Set };

  /// The empty list.
  Item() = default;
  /// A literal of any datatype acts as a string, and stays the term that it was.
  static Item node(const Value& term) { return {term.is_resource() ? Type::Resource : Type::String, term}; }
  static Item string(std::string_view text);
  static Item number(double number) { return {Type::Number, Value::real(number)}; }
  static Item count(std::size_t count) { return number(static_cast<double>(count)); }
  static Item boolean(bool truth) { return {Type::Boolean, Value::boolean(truth)}; }
  static Item list(Items items) { return collection(Type::List, std::move(items)); }
  /// `items` has no duplicates; `set_of` drops them.
  static Item set(Items items) { return collection(Type::Set, std::move(items)); }

  /// Of anything but a collection; as Value::borrowed.
  Item borrowed() const { return {type_, term_.borrowed()}; }

  Type type() const { return type_; }
  bool is(Type wanted) const { return type_ == wanted; }
  bool is_collection() const { return is(Type::List) || is(Type::Set); }
  /// Of anything but a collection.
  const Value& term() const { return term_; }

  Value as_resource() const;
  std::string as_string() const;
  double as_number() const;
  bool as_boolean() const;
  /// The span of a scalar is that very object.
  std::span<const Item> as_list() const;
  /// The scalar that conversions read: this one, or the first at any depth. Null if that is missing.
  const Item* first_scalar() const;

  /// The members that are equal to just what has their characters, and the others.
  struct Index {
    absl::flat_hash_set<std::string> spellings;
    Items others;
  };
  /// Null until a long collection is searched a second time, as a test does for each node.
  const Index* index_for_search() const;

 private:
  struct Collection;

  Item(Type type, Value term) : type_(type), term_(std::move(term)) {}
  static Item collection(Type type, Items items);

  Type type_ = Type::List;
  Value term_;
  std::shared_ptr<Collection> collection_;
};

/// Adds to a list within the query's limits.
void append(Items& items, Item item);

/// The length of the unsigned number with which the text starts; 0 if there is none.
std::size_t number_length(std::string_view text);
/// NaN unless the text is one number, perhaps with a sign and with white space around it.
double read_number(std::string_view text);
/// Percent-encodes what an IRI forbids.
Value resource_spelled(std::string_view text);

}  // namespace rasqal_ext::languages::versa
