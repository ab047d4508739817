#include "plugin/storage/mapped/tree_reader.h"

namespace rasqal_ext::storage::mapped {
namespace {

Triple last_with(Triple prefix) {
  std::ranges::replace(prefix, no_term, highest_term - 1);
  return prefix;
}

}  // namespace

TreeReader::PackedRun TreeReader::find_run(TermId first) {
  static_assert(TripleBlock::most_triples < 1U << length_bits);
  const auto packed = [](Pairs run) {
    static constexpr TripleBlock::Pair nowhere{};
    return std::bit_cast<PackedRun>(run.empty() ? &nowhere : run.data()) << length_bits | run.size();
  };
  const Cache::Entry& entry = cache_.find(first, [this, first] { return load(first); });
  if (!entry.view) return unknown;
  const TripleBlock& block = *entry.view;
  const Pairs run = block.run_of(first);
  runs_.count_miss();
  if (!runs_.has_room()) return packed(run);
  for (std::size_t each = 0; !run.empty() && each < block.run_count(); ++each) {
    if (entry.has(block.first_term(each))) runs_[block.first_term(each)] = packed(block.run(each));
  }
  return runs_[first] = packed(run);
}

TreeReader::Cache::Entry TreeReader::load(TermId first) {
  const Block block = block_at(source_.transaction(), tree_, {first});
  if (block.end[0] == first) return {first, 1, std::nullopt};
  const TermId lowest = block.start[0] + (block.start != Triple{block.start[0]} ? 1 : 0);
  return {lowest, block.end[0] - lowest, TripleBlock(block.body)};
}

TreeReader::Pairs TreeReader::searched(Pairs run, std::uint64_t first, std::uint64_t end) {
  const auto start = std::ranges::lower_bound(run, first, {}, number_of);
  return {start, std::ranges::lower_bound(start, run.end(), end, {}, number_of)};
}

bool TreeReader::for_each_run(const Triple& prefix, absl::FunctionRef<bool(Pairs)> visit) {
  if (const std::optional<Pairs> pairs = short_run(prefix[0], prefix[1], prefix[2]))
    return pairs->empty() || visit(*pairs);
  return for_each_block(prefix, [&](const TripleBlock& block) {
    const Pairs pairs = narrowed(block.run_of(prefix[0]), prefix[1], prefix[2]);
    return pairs.empty() || visit(pairs);
  });
}

bool TreeReader::for_each_block(const Triple& prefix, absl::FunctionRef<bool(const TripleBlock&)> visit) {
  for (Triple from = prefix; from <= last_with(prefix);) {
    const Block block = source_.block_at(tree_, from);
    if (!visit(TripleBlock(block.body))) return false;
    from = block.end;
  }
  return true;
}

std::size_t TreeReader::count(const Triple& prefix) {
  const auto count_in = [&](const TripleBlock& block) {
    return narrowed(block.run_of(prefix[0]), prefix[1], prefix[2]).size();
  };
  const Block first = source_.block_at(tree_, prefix);
  std::size_t total = count_in(TripleBlock(first.body));
  if (first.end > last_with(prefix)) return total;
  const Block last = source_.block_at(tree_, last_with(prefix));
  const Key last_key(tree_, last.end);
  LmdbTransaction& transaction = source_.transaction();
  transaction.seek(Key(tree_, first.end).bytes());
  for (auto entry = transaction.next(); entry && entry->key < last_key.bytes(); entry = transaction.next())
    total += entry->value.size() / sizeof(TripleBlock::Pair);
  return total + count_in(TripleBlock(last.body));
}

}  // namespace rasqal_ext::storage::mapped
