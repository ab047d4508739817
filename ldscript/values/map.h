#pragma once

#include <absl/container/flat_hash_map.h>

#include <string>
#include <utility>
#include <vector>

#include "datatypes/container.h"

namespace rasqal_ext::ldscript {

struct TermHash {
  std::size_t operator()(const Value& term) const { return term_hash(term); }
};
struct SameTerm {
  bool operator()(const Value& a, const Value& b) const { return same_term(a, b); }
};

/// A dt:map. Keys compare as terms.
class Map : public Container {
 public:
  /// In the order of the keys, so that iteration does not depend on hashing.
  std::vector<std::pair<Value, Value>> sorted_entries() const;
  void clear() override { entries.clear(); }

  absl::flat_hash_map<Value, Value, TermHash, SameTerm> entries;

 private:
  void print_content(std::string& out) const override;
};

inline Value make_map() { return Value::make<Map>(Kind::Map); }
inline bool has_entries(const Value& value) { return value.is(Kind::Map) || value.is(Kind::Json); }
/// Of a Map or a Json.
inline auto& entries_of(const Value& map) { return map.object<Map>().entries; }

}  // namespace rasqal_ext::ldscript
