#pragma once

#include <absl/container/inlined_vector.h>

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

namespace rasqal_ext::algebra {

/// A variable's place in a row.
using Slot = std::uint32_t;

class SlotSet {
 public:
  SlotSet() = default;
  explicit SlotSet(std::span<const Slot> slots) {
    for (const Slot slot : slots) add(slot);
  }

  void add(Slot slot) {
    if (slot / 64 >= words_.size()) words_.resize(slot / 64 + 1);
    words_[slot / 64] |= std::uint64_t{1} << (slot % 64);
  }
  bool contains(Slot slot) const { return (word(slot / 64) >> (slot % 64) & 1U) != 0; }
  bool empty() const {
    return std::ranges::all_of(words_, [](std::uint64_t bits) { return bits == 0; });
  }
  bool overlaps(const SlotSet& other) const {
    for (std::size_t index = 0; index < words_.size(); ++index) {
      if ((words_[index] & other.word(index)) != 0) return true;
    }
    return false;
  }
  bool includes(const SlotSet& other) const { return (other - *this).empty(); }

  SlotSet& operator|=(const SlotSet& other) {
    words_.resize(std::max(words_.size(), other.words_.size()));
    for (std::size_t index = 0; index < other.words_.size(); ++index) words_[index] |= other.words_[index];
    return *this;
  }
  friend SlotSet operator|(SlotSet a, const SlotSet& b) { return a |= b; }
  friend SlotSet operator&(SlotSet a, const SlotSet& b) {
    for (std::size_t index = 0; index < a.words_.size(); ++index) a.words_[index] &= b.word(index);
    return a;
  }
  friend SlotSet operator-(SlotSet a, const SlotSet& b) {
    for (std::size_t index = 0; index < a.words_.size(); ++index) a.words_[index] &= ~b.word(index);
    return a;
  }

  std::vector<Slot> list() const {
    std::vector<Slot> slots;
    for (Slot index = 0; index < words_.size(); ++index) {
      for (std::uint64_t bits = words_[index]; bits != 0; bits &= bits - 1) {
        slots.push_back(index * 64 + static_cast<Slot>(std::countr_zero(bits)));
      }
    }
    return slots;
  }

 private:
  std::uint64_t word(std::size_t index) const { return index < words_.size() ? words_[index] : 0; }

  absl::InlinedVector<std::uint64_t, 2> words_;
};

}  // namespace rasqal_ext::algebra
