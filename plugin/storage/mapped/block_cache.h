#pragma once

#include <algorithm>
#include <array>
#include <map>
#include <vector>

#include "datatypes/graph/graph.h"

namespace rasqal_ext::storage::mapped {

/// Leads from an id to its block in one step as a rule, where LMDB's tree takes some hundred nanoseconds.
/// Its size follows the number of blocks that were read, and not that of the store.
template <class View>
class BlockCache {
 public:
  /// A block, and the ids that it has everything of.
  struct Entry {
    TermId first = 0;
    TermId count = 0;
    View view;

    bool has(TermId id) const { return id - first < count; }
  };

  /// `load()` gives the entry that has the id.
  template <class Load>
  const Entry& find(TermId id, const Load& load) {
    const Slot& slot = slots_[(id >> id_bits) & mask_];
    // No branch could be predicted here.
    const Entry& entry = *slot[slot[0]->has(id) ? 0 : 1];
    return entry.has(id) ? entry : search(id, load);
  }

 private:
  /// The ids of one slot seldom lie in more than two blocks.
  using Slot = std::array<const Entry*, 2>;
  static constexpr unsigned id_bits = 5;
  static constexpr std::size_t slots_for_each_block = 8;
  static constexpr Entry nothing{};

  template <class Load>
  [[gnu::noinline]] const Entry& search(TermId id, const Load& load) {
    auto found = by_end_.upper_bound(id);
    if (found == by_end_.end() || !found->second.has(id)) {
      const Entry loaded = load();
      found = by_end_.emplace_hint(found, loaded.first + loaded.count, loaded);
      highest_ = std::max(highest_, id);
      if (slots_.size() < by_end_.size() * slots_for_each_block && slots_.size() <= highest_ >> id_bits)
        grow();
    }
    const Entry& entry = found->second;
    constexpr TermId reach = 1024;
    const TermId first = id - std::min(id - entry.first, reach);
    const TermId last = id + std::min(found->first - 1 - id, reach);
    for (std::size_t index = first >> id_bits; index <= last >> id_bits; ++index) {
      Slot& slot = slots_[index & mask_];
      if (slot[0] != &entry) slot = {&entry, slot[0]};
    }
    return entry;
  }

  void grow() {
    slots_.resize(2 * slots_.size());
    std::copy_n(slots_.begin(), slots_.size() / 2, slots_.begin() + std::ssize(slots_) / 2);
    mask_ = slots_.size() - 1;
  }

  std::vector<Slot> slots_{Slot{&nothing, &nothing}};
  std::size_t mask_ = 0;
  TermId highest_ = no_term;
  std::map<TermId, Entry> by_end_;
};

}  // namespace rasqal_ext::storage::mapped
