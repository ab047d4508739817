#pragma once

#include <absl/container/flat_hash_set.h>

#include <deque>
#include <string>
#include <vector>

#include "datatypes/container.h"

namespace rasqal_ext::ldscript {

/// A dt:map. Keys compare as terms.
///
/// The entries lie side by side, each with its hash, so that growing moves only the small index.
class Map : public Container {
 public:
  struct Entry {
    std::size_t hash = 0;
    Value key;
    Value value;
  };

  /// Null when the key is absent.
  const Value* find(const Value& key) const;
  void set(const Value& key, Value value);
  void erase(const Value& key);
  void clear() override;

  const std::deque<Entry>& entries() const { return entries_; }
  /// In the order of the keys.
  std::vector<const Entry*> sorted_entries() const;

 private:
  struct Wanted {
    std::size_t hash;
    const Value& key;
  };
  struct Hash {
    using is_transparent = void;
    std::size_t operator()(const Entry* entry) const { return entry->hash; }
    std::size_t operator()(const Wanted& wanted) const { return wanted.hash; }
  };
  struct Equal {
    using is_transparent = void;
    bool operator()(const Entry* a, const Entry* b) const { return a == b; }
    bool operator()(const Entry* entry, const Wanted& wanted) const {
      return entry->hash == wanted.hash && same_term(entry->key, wanted.key);
    }
  };

  void print_content(std::string& out) const override;

  std::deque<Entry> entries_;
  absl::flat_hash_set<Entry*, Hash, Equal> index_;
};

inline Value make_map() { return Value::make<Map>(Kind::Map); }
inline bool has_entries(const Value& value) { return value.is(Kind::Map) || value.is(Kind::Json); }
/// Of a Map or a Json.
inline Map& map_of(const Value& value) { return value.object<Map>(); }

}  // namespace rasqal_ext::ldscript
