#pragma once

#include <nlohmann/json.hpp>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "datatypes/failure.h"
#include "plugin/documents/byte_source.h"

namespace rasqal_ext::documents::jsonld {

using Json = nlohmann::json;

/// JSON that is not JSON-LD. The message starts with the Recommendation's name for the error.
class Error : public Failure {
 public:
  using Failure::Failure;

  /// The values that it lies in, the innermost first. Some may belong to remote contexts.
  std::vector<const Json*> within;
};

/// Runs `body`, and notes that its errors lie in `value`.
template <class Body>
auto within(const Json& value, Body body) {
  try {
    return body();
  } catch (Error& error) {
    error.within.push_back(&value);
    throw;
  }
}

/// Within the limits. A Failure has the place.
Json parse(std::string_view text);
/// `watch` must bound the nesting. An Error that it throws gets the parser's place.
Json parse(Lookahead& text, const Json::parser_callback_t& watch, bool allows_comments);

/// Where `value` stands in the text that `root` was parsed from; empty if it is no part of `root`.
std::optional<Place> place_of(const Json& value, const Json& root, std::string_view text);

/// The canonical form of RFC 8785, which is the lexical form of an rdf:JSON literal.
std::string canonical_text(const Json& value);

/// Null if there is none, or if this is no object.
inline const Json* entry(const Json& object, std::string_view key) {
  const auto found = object.find(key);
  return found != object.end() ? &*found : nullptr;
}

inline const std::string& text_of(const Json& string) { return string.get_ref<const std::string&>(); }

/// The items of an array, or else the value itself.
inline std::span<const Json> items_of(const Json& value) {
  return value.is_array() ? std::span<const Json>(value.get_ref<const Json::array_t&>())
                          : std::span(&value, 1);
}

inline const Json::object_t& entries_of(const Json& object) {
  return object.get_ref<const Json::object_t&>();
}

}  // namespace rasqal_ext::documents::jsonld
