#pragma once

#include <absl/container/flat_hash_set.h>
#include <absl/functional/function_ref.h>

#include <algorithm>
#include <iterator>
#include <span>
#include <vector>

#include "datatypes/limits/current_query.h"
#include "plugin/storage/mapped/entries.h"

/// A tree is a sorted set, cut into blocks of a page that are read where they lie. Their ranges leave no
/// gaps, and each one's key is the end of its range.
namespace rasqal_ext::storage::mapped {

inline constexpr Triple end_of_tree{highest_term, highest_term, highest_term};
/// What is left of a page of 4 KiB after LMDB's header, the checksum and the start of the range. Larger
/// values need runs of free pages, and so make the file grow under updates.
inline constexpr std::size_t block_capacity = 4096 - 16 - 4 - sizeof(Triple);

/// An empty tree has one, without a body.
struct Block {
  Triple start{};
  Triple end = end_of_tree;
  std::string_view body;
};

/// The blocks whose checksums need not be looked at again.
using IntactBlocks = absl::flat_hash_set<const void*>;

/// The one whose range has the triple.
Block block_at(LmdbTransaction& transaction, Tree tree, Triple triple, IntactBlocks* intact = nullptr);
void write_block(LmdbTransaction& transaction, Tree tree, const Block& block);

/// How many of some entries go into one block, and how large it is then.
struct Fit {
  std::size_t count = 0;
  std::size_t bytes = 0;
};

/// Inserts and erases entries, by rewriting the blocks that they fall into. A `Format` has `Entry`, `key_of`,
/// `decode`, `fit`, `encode`, and `boundary`, which may move a cut back and gives the start of the next
/// range.
template <class Format>
class BlockEditor {
 public:
  using Entry = typename Format::Entry;
  /// Hears of each block that goes, with -1, and of each that comes, with 1.
  using Observer = absl::FunctionRef<void(const Triple& start, std::span<const Entry>, int sign)>;

  static void ignore(const Triple& /*start*/, std::span<const Entry> /*entries*/, int /*sign*/) {}

  BlockEditor(LmdbTransaction& transaction, Tree tree, Observer observe = ignore)
      : transaction_(transaction), tree_(tree), observe_(observe) {}

  /// They are sorted. The tree lacks them all if it `inserts`, and else has them all.
  void apply(std::span<const Entry> changes, bool inserts) {
    while (!changes.empty()) {
      Block block = block_at(transaction_, tree_, Format::key_of(changes.front()));
      start_ = block.start;
      for (;;) {
        const Triple end = block.end;
        const auto later = std::ranges::lower_bound(changes, end, {}, Format::key_of);
        take(block, {changes.begin(), later}, inserts);
        changes = {later, changes.end()};
        if (end != end_of_tree) block = block_at(transaction_, tree_, end);
        if (end == end_of_tree ||
            !(is_small() || (!changes.empty() && Format::key_of(changes.front()) < block.end))) {
          write_all(end);
          break;
        }
      }
    }
  }

 private:
  /// More than two blocks ever hold.
  static constexpr std::size_t most_pending = 2048;

  bool is_small() const {
    const Fit fit = Format::fit(pending_);
    return fit.count == pending_.size() && fit.bytes < block_capacity / 3;
  }

  void take(const Block& block, std::span<const Entry> changes, bool inserts) {
    const std::vector<Entry> old = Format::decode(block.body);
    observe_(block.start, old, -1);
    transaction_.erase(Key(tree_, block.end).bytes());
    auto kept = old.begin();
    for (const Entry& change : changes) {
      for (; kept != old.end() && Format::key_of(*kept) < Format::key_of(change); ++kept)
        pending_.push_back(*kept);
      const bool is_there = kept != old.end() && Format::key_of(*kept) == Format::key_of(change);
      if (is_there == inserts) refuse_damaged(transaction_.folder(), "its indexes disagree");
      inserts ? pending_.push_back(change) : void(++kept);
      if (pending_.size() >= 4 * most_pending) write_full_blocks();
    }
    pending_.insert(pending_.end(), kept, old.end());
    write_full_blocks();
  }

  void write_full_blocks() {
    std::span<const Entry> rest = pending_;
    while (rest.size() > most_pending) rest = write_first(rest, Format::fit(rest).count);
    pending_.erase(pending_.begin(), pending_.end() - std::ssize(rest));
  }

  void write_all(const Triple& end) {
    std::span<const Entry> rest = pending_;
    for (std::size_t count = 0; (count = Format::fit(rest).count) < rest.size();) {
      // The last two share evenly, to have room for more. At the end of the tree, only the last will get
      // more.
      const bool shares = end != end_of_tree && rest.size() < 2 * count;
      rest = write_first(rest, shares ? rest.size() / 2 : count);
    }
    if (!rest.empty() || start_ != Triple{}) write(rest, end);
    pending_.clear();
  }

  std::span<const Entry> write_first(std::span<const Entry> entries, std::size_t count) {
    const Triple end = Format::boundary(entries, count);
    write(entries.first(count), end);
    return entries.subspan(count);
  }

  void write(std::span<const Entry> entries, const Triple& end) {
    current_budget().tick(std::ssize(entries));
    observe_(start_, entries, 1);
    write_block(transaction_, tree_, {start_, end, Format::encode(entries)});
    start_ = end;
  }

  LmdbTransaction& transaction_;
  Tree tree_;
  Observer observe_;
  /// The entries from `start_` on that have been taken out of the tree.
  std::vector<Entry> pending_;
  Triple start_{};
};

}  // namespace rasqal_ext::storage::mapped
