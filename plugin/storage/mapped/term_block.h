#pragma once

#include <span>
#include <string>
#include <vector>

#include "plugin/storage/mapped/block.h"

namespace rasqal_ext::storage::mapped {

/// The body of a block of Table::Terms. A term that is larger than a page has a block to itself.
class TermBlock {
 public:
  struct Entry {
    TermId id = no_term;
    std::string record;
  };

  constexpr TermBlock() = default;
  explicit TermBlock(std::string_view body);

  TermId lowest() const { return lowest_; }
  TermId end() const { return lowest_ + id_count_; }
  /// Null if no term has the id.
  const char* record(TermId id) const {
    const std::size_t place = id - lowest_ < id_count_ ? places_[id - lowest_] : 0;
    return place != 0 ? reinterpret_cast<const char*>(places_) + place : nullptr;
  }

  // For BlockEditor.
  static Triple key_of(const Entry& entry) { return {entry.id}; }
  static std::vector<Entry> decode(std::string_view body);
  static Fit fit(std::span<const Entry> entries);
  static std::string encode(std::span<const Entry> entries);
  static Triple boundary(std::span<const Entry> entries, const std::size_t& count) {
    return {entries[count].id};
  }

 private:
  const std::uint16_t* places_ = nullptr;
  TermId lowest_ = no_term;
  TermId id_count_ = 0;
};

}  // namespace rasqal_ext::storage::mapped
