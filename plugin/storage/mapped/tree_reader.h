#pragma once

#include <bit>
#include <optional>

#include "plugin/storage/mapped/block_cache.h"
#include "plugin/storage/mapped/environment.h"
#include "plugin/storage/mapped/id_table.h"
#include "plugin/storage/mapped/triple_block.h"

namespace rasqal_ext::storage::mapped {

/// The blocks of one commit. What it has given stays valid across transactions that read that commit.
struct BlockSource {
  LmdbTransaction& transaction() { return reading->transaction(); }
  /// For a block that no cache will keep.
  Block block_at(Tree tree, const Triple& triple) {
    return mapped::block_at(transaction(), tree, triple, &intact);
  }

  std::unique_ptr<Reading> reading;
  IntactBlocks intact;
};

/// Looks triples up in one tree. A prefix has the tree's positions, and `no_term` from some position on.
class TreeReader {
 public:
  using Pairs = std::span<const TripleBlock::Pair>;

  /// For a tree that has a good share of all ids, `end_of_ids` is above every first term that is asked for.
  TreeReader(BlockSource& source, Tree tree, TermId end_of_ids = 0)
      : source_(source), tree_(tree), runs_(end_of_ids) {}

  /// All that start with the prefix, which has a first term. Empty if that term's run spans blocks.
  std::optional<Pairs> short_run(TermId first, TermId second, TermId third) {
    PackedRun run = runs_.has_room() ? runs_[first] : unknown;
    if (run == unknown) run = find_run(first);
    if (run == unknown) return std::nullopt;
    return narrowed({std::bit_cast<const TripleBlock::Pair*>(run >> length_bits), run % (1U << length_bits)},
                    second, third);
  }
  /// The same for any run, a block at a time, until `visit` returns false.
  bool for_each_run(const Triple& prefix, absl::FunctionRef<bool(Pairs)> visit);
  /// Those whose ranges meet the prefix, which may be empty.
  bool for_each_block(const Triple& prefix, absl::FunctionRef<bool(const TripleBlock&)> visit);

  /// Exact for a few blocks, and otherwise told from their sizes.
  std::size_t count(const Triple& prefix);

 private:
  using Cache = BlockCache<std::optional<TripleBlock>>;
  /// Its address, above its length.
  using PackedRun = std::uint64_t;
  static constexpr PackedRun unknown = 0;
  static constexpr unsigned length_bits = 10;

  /// A pair as one number, so that one comparison orders two.
  static std::uint64_t number_of(const TripleBlock::Pair& pair) {
    return std::uint64_t{pair[0]} << 32 | pair[1];
  }
  static Pairs narrowed(Pairs run, TermId second, TermId third) {
    if (second == no_term) return run;
    const std::uint64_t first = number_of({second, third});
    const std::uint64_t end = third != no_term ? first + 1 : number_of({second + 1});
    if (constexpr std::size_t worth_a_search = 16; run.size() > worth_a_search)
      return searched(run, first, end);
    std::size_t before = 0;
    std::size_t inside = 0;
    for (const TripleBlock::Pair& pair : run) {
      before += static_cast<std::size_t>(number_of(pair) < first);
      inside += static_cast<std::size_t>(number_of(pair) - first < end - first);
    }
    return {run.data() + before, inside};
  }
  static Pairs searched(Pairs run, std::uint64_t first, std::uint64_t end);

  PackedRun find_run(TermId first);
  Cache::Entry load(TermId first);

  BlockSource& source_;
  Tree tree_;
  Cache cache_;
  IdTable<PackedRun> runs_;
};

}  // namespace rasqal_ext::storage::mapped
