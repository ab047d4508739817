#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "datatypes/container.h"

namespace rasqal_ext::ldscript {

/// A dt:map. Keys compare as terms.
class Map : public Container {
 public:
  struct Entry {
    Value key;
    Value value;
  };

  /// Null when the key is absent. The pointer holds until the map changes.
  const Value* find(const Value& key) const;
  void set(const Value& key, Value value);
  void erase(const Value& key);
  void clear() override;

  const std::vector<Entry>& entries() const { return entries_; }
  /// In the order of the keys.
  std::vector<const Entry*> sorted_entries() const;

 private:
  /// A place in the index, which is searched from the place of the hash onwards. The bits of `mask` number an
  /// entry from 1, and the others are those of its hash. A free one is 0. It is small, to stay in the cache.
  using Bucket = std::uint32_t;

  Bucket mask() const { return static_cast<Bucket>(index_.size() - 1); }
  /// The place of the key, or the free one where it belongs. The index is not empty.
  std::size_t place_of(const Value& key, std::uint32_t hash) const;
  void grow();
  void print_content(std::string& out) const override;

  std::vector<Entry> entries_;
  std::vector<std::uint32_t> hashes_;  ///< of the entries' keys
  std::vector<Bucket> index_;          ///< its size is a power of two
};

inline Value make_map() { return Value::make<Map>(Kind::Map); }
inline bool has_entries(const Value& value) { return value.is(Kind::Map) || value.is(Kind::Json); }
/// Of a Map or a Json.
inline Map& map_of(const Value& value) { return value.object<Map>(); }

}  // namespace rasqal_ext::ldscript
