#pragma once

#include <optional>

#include "plugin/storage/mapped/block_cache.h"
#include "plugin/storage/mapped/environment.h"
#include "plugin/storage/mapped/triple_block.h"

namespace rasqal_ext::storage::mapped {

/// The blocks of one commit. What it has given stays valid across transactions that read that commit.
struct BlockSource {
  LmdbTransaction& transaction() { return reading->transaction; }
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

  TreeReader(BlockSource& source, Tree tree) : source_(source), tree_(tree) {}

  /// Calls `visit(first term, pairs)` until it returns false.
  template <class Visitor>
  bool for_each_run(const Triple& prefix, const Visitor& visit) {
    if (prefix[0] != no_term) {
      if (const std::optional<TripleBlock>& block = block_with_run(prefix[0])) {
        const Pairs pairs = narrowed(block->run_of(prefix[0]), prefix);
        return pairs.empty() || visit(prefix[0], pairs);
      }
    }
    return scan(prefix, visit);
  }

  /// Exact for a few blocks, and otherwise told from their sizes.
  std::size_t count(const Triple& prefix);
  bool spans_blocks(TermId first) { return !block_with_run(first); }

 private:
  using Cache = BlockCache<std::optional<TripleBlock>>;

  template <std::size_t position>
  static Pairs narrowed(Pairs pairs, TermId term) {
    if (constexpr std::size_t short_run = 16; pairs.size() > short_run)
      return std::ranges::equal_range(pairs, term, {}, [](const auto& pair) { return pair[position]; });
    std::size_t before = 0;
    std::size_t equal = 0;
    for (const TripleBlock::Pair& pair : pairs) {
      before += pair[position] < term ? 1U : 0U;
      equal += pair[position] == term ? 1U : 0U;
    }
    return pairs.subspan(before, equal);
  }
  static Pairs narrowed(Pairs run, const Triple& prefix) {
    if (prefix[1] != no_term) run = narrowed<0>(run, prefix[1]);
    return prefix[2] != no_term ? narrowed<1>(run, prefix[2]) : run;
  }

  const std::optional<TripleBlock>& block_with_run(TermId first) {
    return cache_.find(first, [this, first] { return load(first); });
  }
  Cache::Entry load(TermId first);
  bool scan(const Triple& prefix, absl::FunctionRef<bool(TermId, Pairs)> visit);

  BlockSource& source_;
  Tree tree_;
  Cache cache_;
};

}  // namespace rasqal_ext::storage::mapped
