#include "plugin/storage/mapped/mapped_graph.h"

#include <memory>

namespace rasqal_ext::storage::mapped {
namespace {

/// The triples of one block. It lies on the heap, since a join nests a scan for each of its patterns.
using Batch = std::array<Triple, TripleBlock::most_triples>;

/// The tree has the positions `first`, `second` and `third` of a triple.
template <std::size_t first, std::size_t second, std::size_t third>
struct Order {
  static bool emit(TermId term, TreeReader::Pairs pairs, std::span<Triple> room, TripleSink sink) {
    for (std::size_t count = 0; !pairs.empty(); pairs = pairs.subspan(count)) {
      count = std::min(pairs.size(), room.size());
      for (std::size_t index = 0; index < count; ++index) {
        const auto [second_term, third_term] = pairs[index];
        room[index][first] = term;
        room[index][second] = second_term;
        room[index][third] = third_term;
      }
      if (!sink(room.first(count))) return false;
    }
    return true;
  }

  /// A few come first, since the sink may only ask whether there are any.
  [[gnu::noinline]] static bool scan(TreeReader& tree, const Triple& pattern, TripleSink sink) {
    std::array<Triple, 64> few;
    std::unique_ptr<Batch> many;
    return tree.for_each_run({pattern[first], pattern[second], pattern[third]}, [&](TreeReader::Pairs pairs) {
      if (!many) {
        const std::size_t count = std::min(pairs.size(), few.size());
        if (!emit(pattern[first], pairs.first(count), few, sink)) return false;
        if (count == pairs.size()) return true;
        pairs = pairs.subspan(count);
        many = std::make_unique_for_overwrite<Batch>();
      }
      return emit(pattern[first], pairs, *many, sink);
    });
  }

  [[gnu::flatten]] static bool look_up(TreeReader& tree, const Triple& pattern, TripleSink sink) {
    std::array<Triple, 16> room;
    const std::optional<TreeReader::Pairs> pairs =
        tree.short_run(pattern[first], pattern[second], pattern[third]);
    return pairs && pairs->size() <= 2 * room.size() ? emit(pattern[first], *pairs, room, sink)
                                                     : scan(tree, pattern, sink);
  }
};
using BySubject = Order<0, 1, 2>;
using ByPredicate = Order<1, 0, 2>;
using ByObject = Order<2, 1, 0>;

[[gnu::noinline]] bool scan_all(TreeReader& by_subject, TripleSink sink) {
  const auto room = std::make_unique_for_overwrite<Batch>();
  return by_subject.for_each_block(
      {}, [&](const TripleBlock& block) { return block.pairs().empty() || sink(block.unpack(*room)); });
}

}  // namespace

MappedGraph::MappedGraph(BlockSource& source, TermId name, TermId end_of_ids)
    : source_(source),
      name_(name),
      whole_(read_statistics(source.transaction(), name, no_term)),
      by_subject_(source, {Table::BySubject, name}, size() >= end_of_ids / 2 ? end_of_ids : 0),
      by_predicate_(source, {Table::ByPredicate, name}),
      by_object_(source, {Table::ByObject, name}, size() >= end_of_ids / 2 ? end_of_ids : 0) {}

bool MappedGraph::match(const Triple& pattern, TripleSink sink) {
  const auto& [subject, predicate, object] = pattern;
  if (subject != no_term) {
    return predicate == no_term && object != no_term ? match_between(pattern, sink)
                                                     : BySubject::look_up(by_subject_, pattern, sink);
  }
  if (object != no_term) return ByObject::look_up(by_object_, pattern, sink);
  return predicate != no_term ? ByPredicate::look_up(by_predicate_, pattern, sink)
                              : scan_all(by_subject_, sink);
}

/// No order starts with the subject and the object, so this reads the shorter of their runs.
bool MappedGraph::match_between(const Triple& pattern, TripleSink sink) {
  const Triple of_subject{pattern[0]};
  const Triple of_object{no_term, no_term, pattern[2]};
  return match(
      count(of_object) < count(of_subject) ? of_object : of_subject,
      one_by_one([&](const Triple& triple) { return !matches(pattern, triple) || sink({&triple, 1}); }));
}

Statistics MappedGraph::statistics(TermId predicate) {
  if (predicate == no_term) return whole_;
  const auto known = of_predicate_.find(predicate);
  if (known != of_predicate_.end()) return known->second;
  return of_predicate_.emplace(predicate, read_statistics(source_.transaction(), name_, predicate))
      .first->second;
}

std::size_t MappedGraph::count(const Triple& pattern) {
  const auto [subject, predicate, object] = pattern;
  if (subject == no_term && object == no_term) return statistics(predicate).triples;
  if (subject != no_term && predicate == no_term && object != no_term)
    return std::min(count({subject}), count({no_term, no_term, object}));
  TreeReader& tree = subject != no_term ? by_subject_ : by_object_;
  const Triple prefix = subject != no_term ? pattern : Triple{object, predicate};
  if (const auto pairs = tree.short_run(prefix[0], prefix[1], prefix[2])) return pairs->size();
  const auto known = long_counts_.find(pattern);
  return known != long_counts_.end() ? known->second
                                     : long_counts_.emplace(pattern, tree.count(prefix)).first->second;
}

double MappedGraph::estimate(const Triple& pattern, unsigned also_bound) {
  const Statistics own = statistics(pattern[1]);
  const std::array different{own.subjects, whole_.predicates, own.objects};
  auto rows = static_cast<double>(count(pattern));
  for (std::size_t position = 0; position < 3; ++position) {
    if ((also_bound >> position & 1U) != 0)
      rows /= std::max(static_cast<double>(different.at(position)), 1.0);
  }
  return rows;
}

}  // namespace rasqal_ext::storage::mapped
