#include "plugin/storage/mapped/mapped_graph.h"

namespace rasqal_ext::storage::mapped {
namespace {

/// The tree has the positions `first`, `second` and `third` of a triple.
template <std::size_t first, std::size_t second, std::size_t third>
struct Order {
  static bool emit(TermId term, TreeReader::Pairs pairs, TripleSink sink) {
    std::array<Triple, 16> batch;
    for (std::size_t count = 0; !pairs.empty(); pairs = pairs.subspan(count)) {
      count = std::min(pairs.size(), batch.size());
      for (std::size_t index = 0; index < count; ++index) {
        batch[index][first] = term;
        batch[index][second] = pairs[index][0];
        batch[index][third] = pairs[index][1];
      }
      if (!sink({batch.data(), count})) return false;
    }
    return true;
  }

  [[gnu::noinline]] static bool scan(TreeReader& tree, const Triple& pattern, TripleSink sink) {
    return tree.for_each_run({pattern[first], pattern[second], pattern[third]},
                             [&](TermId term, TreeReader::Pairs pairs) { return emit(term, pairs, sink); });
  }

  [[gnu::flatten]] static bool look_up(TreeReader& tree, const Triple& pattern, TripleSink sink) {
    const std::optional<TreeReader::Pairs> pairs =
        tree.short_run(pattern[first], pattern[second], pattern[third]);
    return pairs ? emit(pattern[first], *pairs, sink) : scan(tree, pattern, sink);
  }
};
using BySubject = Order<0, 1, 2>;
using ByPredicate = Order<1, 0, 2>;
using ByObject = Order<2, 1, 0>;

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
                              : BySubject::scan(by_subject_, pattern, sink);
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
