#pragma once

#include <map>
#include <vector>

#include "datatypes/graph/persistent_map.h"
#include "datatypes/graph/triple_set.h"

namespace rasqal_ext {

/// A context is a graph's name, or one of these two.
inline constexpr TermId no_context = no_term;
inline constexpr TermId every_context = highest_term;

struct Quad {
  Triple triple;
  TermId context;
};

/// Triples by their context.
using Quads = std::map<TermId, std::vector<Triple>>;

/// A TripleSet for each context, and their union. It has the semantics of a value too, but a change that
/// throws may leave its copy half changed.
class QuadSet {
 public:
  /// Without the union, several graphs take half the time and memory, and `every_context` cannot be used.
  enum class Union { Kept, Omitted };

  QuadSet() = default;
  explicit QuadSet(Quads quads, Union with_union = Union::Kept);

  bool empty() const { return graphs_.empty(); }
  /// A triple counts once for each context.
  std::size_t size() const { return size_; }
  Union with_union() const { return with_union_; }
  /// Empty for an unknown context.
  const TripleSet& graph(TermId context) const;
  /// The contexts that have triples, `no_context` included, in order.
  std::vector<TermId> contexts() const { return contexts_of({}); }
  /// The same for those that match the pattern.
  std::vector<TermId> contexts_of(const Triple& pattern) const;

  void insert(TermId context, std::vector<Triple> triples);
  /// `every_context` takes them from all.
  void erase(TermId context, std::vector<Triple> triples);
  void flatten(TermId context);

 private:
  void replace(TermId context, TripleSet changed);
  bool keeps_separate_union() const {
    return with_union_ == Union::Kept && !empty() && graphs_.only() == nullptr;
  }

  /// None is empty.
  PersistentMap<TripleSet> graphs_;
  /// Both are unused while there is only one graph, which is then the union.
  TripleSet union_;
  /// The triples of the union that may be in several graphs. The others are spared a search when erased.
  TripleSet shared_;
  std::size_t size_ = 0;
  Union with_union_ = Union::Kept;
};

}  // namespace rasqal_ext
