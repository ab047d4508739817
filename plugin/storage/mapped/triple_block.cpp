#include "plugin/storage/mapped/triple_block.h"

#include <cstring>

#include "datatypes/failure.h"

namespace rasqal_ext::storage::mapped {
namespace {

/// After it come the pairs, the first terms if they are listed, and where each run starts and the last ends.
struct Head {
  TermId lowest = no_term;
  std::uint16_t runs = 0;
  std::uint16_t pairs = 0;
};

struct Shape {
  std::size_t triples = 0;
  std::size_t first_terms = 0;
  std::size_t ids_spanned = 0;

  std::size_t dense_size() const { return 2 * ids_spanned; }
  /// A start for every id spares a search, which is worth two bytes a triple.
  std::size_t listed_cost() const { return 6 * first_terms + 2 * triples; }
  std::size_t most_bytes() const {
    return sizeof(Head) + triples * sizeof(TripleBlock::Pair) + std::min(dense_size(), listed_cost()) + 4;
  }
  Shape with_next(std::span<const Triple> all) const {
    const bool is_new = triples == 0 || all[triples][0] != all[triples - 1][0];
    return {triples + 1, first_terms + (is_new ? 1 : 0), std::size_t{all[triples][0]} - all[0][0] + 1};
  }
};

Shape largest_shape(std::span<const Triple> triples) {
  Shape shape;
  while (shape.triples < triples.size()) {
    const Shape larger = shape.with_next(triples);
    if (larger.most_bytes() > block_capacity) break;
    shape = larger;
  }
  return shape;
}

}  // namespace

TripleBlock::TripleBlock(std::string_view body) {
  if (body.empty()) return;
  const auto head = read_record<Head>(body);
  lowest_ = head.lowest;
  run_count_ = head.runs;
  pairs_ = reinterpret_cast<const Pair*>(body.data() + sizeof head);
  starts_ =
      reinterpret_cast<const std::uint16_t*>(pairs_ + head.pairs) + (lowest_ != no_term ? 0 : 2 * run_count_);
}

std::size_t TripleBlock::listed_index(TermId first) const {
  const std::span<const TermId> terms = listed();
  const auto found = std::ranges::lower_bound(terms, first);
  return found != terms.end() && *found == first ? static_cast<std::size_t>(found - terms.begin())
                                                 : terms.size();
}

/// A loop for each run would end where no processor can predict. So each run only marks its start.
std::span<const Triple> TripleBlock::unpack(std::span<Triple, most_triples> room) const {
  const std::span<const Pair> all = pairs();
  check_invariant(all.size() <= most_triples, "a block of triples fits a page");
  std::array<TermId, most_triples + 1> first_terms{};
  for (std::size_t run = 0; run < run_count_; ++run) first_terms[starts_[run]] = first_term(run);
  TermId first = no_term;
  for (std::size_t index = 0; index < all.size(); ++index) {
    first = std::max(first, first_terms[index]);
    room[index][0] = first;
    std::memcpy(&room[index][1], &all[index], sizeof(Pair));
  }
  return room.first(all.size());
}

std::vector<Triple> TripleBlock::decode(std::string_view body) {
  std::array<Triple, most_triples> room;
  const std::span<const Triple> triples = TripleBlock(body).unpack(room);
  return {triples.begin(), triples.end()};
}

Fit TripleBlock::fit(std::span<const Triple> triples) {
  const Shape shape = largest_shape(triples);
  return {shape.triples, shape.most_bytes()};
}

std::string TripleBlock::encode(std::span<const Triple> triples) {
  if (triples.empty()) return {};
  const Shape shape = largest_shape(triples);
  const bool is_dense = shape.dense_size() <= shape.listed_cost();
  std::vector<Pair> pairs(triples.size());
  std::vector<TermId> listed;
  std::vector<std::uint16_t> starts;
  for (std::size_t index = 0; index < triples.size(); ++index) {
    const auto& [first, second, third] = triples[index];
    pairs[index] = {second, third};
    if (index != 0 && first == triples[index - 1][0]) continue;
    if (!is_dense) listed.push_back(first);
    starts.resize(is_dense ? first - triples[0][0] + 1 : listed.size(), static_cast<std::uint16_t>(index));
  }
  const Head head{is_dense ? triples[0][0] : no_term, static_cast<std::uint16_t>(starts.size()),
                  static_cast<std::uint16_t>(pairs.size())};
  starts.resize((starts.size() + 2) / 2 * 2, head.pairs);
  std::string body(bytes_of(head));
  for (const auto part :
       {std::as_bytes(std::span(pairs)), std::as_bytes(std::span(listed)), std::as_bytes(std::span(starts))})
    body.append(reinterpret_cast<const char*>(part.data()), part.size());
  return body;
}

/// A lookup is quickest if its run lies in one block.
Triple TripleBlock::boundary(std::span<const Triple> triples, std::size_t& count) {
  for (std::size_t cut = count; cut > count - count / 8; --cut) {
    if (triples[cut - 1][0] == triples[cut][0]) continue;
    count = cut;
    break;
  }
  const Triple& last = triples[count - 1];
  const Triple& next = triples[count];
  if (last[0] != next[0]) return {next[0]};
  return last[1] != next[1] ? Triple{next[0], next[1]} : next;
}

Triple TreeCursor::first_from(Triple triple) {
  for (current_budget().tick(); triple != end_of_tree; triple = end_) {
    if (triple < start_ || triple >= end_) {
      const Block block = block_at(transaction_, tree_, triple);
      triples_ = TripleBlock::decode(block.body);
      start_ = block.start;
      end_ = block.end;
    }
    if (const auto found = std::ranges::lower_bound(triples_, triple); found != triples_.end()) return *found;
  }
  return end_of_tree;
}

}  // namespace rasqal_ext::storage::mapped
