#pragma once

#include <absl/container/flat_hash_map.h>

#include <cstdint>
#include <vector>

#include "plugin/engine/path_route.h"

namespace rasqal_ext::engine {

using NodeSink = absl::FunctionRef<bool(TermId)>;

/// Finds the nodes that a route leads to, each once. The route becomes an automaton, and a search passes
/// each pair of a node and a state once, however the loops nest. It remembers the steps between the pairs,
/// so later searches seldom ask the graph. It is not re-entrant.
class PathSearch {
 public:
  /// The route must outlive it.
  explicit PathSearch(const Route& route);

  /// Nearer nodes come first. While the sink runs, the triples of a shortest way follow those in `trail`,
  /// which is null for all searches or for none.
  bool search(Graph& graph, Budget& budget, TermId from, std::vector<Triple>* trail, NodeSink sink);
  /// For when the graph is another.
  void forget();

 private:
  using Index = std::uint32_t;
  static constexpr Index none = UINT32_MAX;

  struct State {
    /// Links and negated sets, and the states after them.
    std::vector<std::pair<const Route*, Index>> moves;
    /// The states that it reaches without a step.
    std::vector<Index> skips;
  };
  /// A node in a state.
  struct Position {
    TermId node;
    Index state;
    Index last_search = 0;
    /// In `steps_`, once they are known.
    Index first_step = none;
    Index end_of_steps = 0;
  };
  struct Arrival {
    Index position;
    Index previous;  ///< the arrival that led here
    Index step;
  };
  class Search;

  Index new_state();
  void connect(const Route& route, Index from, Index to);
  Index position_of(TermId node, Index state);

  std::vector<State> states_;
  Index last_state_ = 0;
  bool accepts_start_ = false;

  absl::flat_hash_map<std::uint64_t, Index> indexes_;
  std::vector<Position> positions_;
  /// The positions that they lead to, and for a trail their triples.
  std::vector<Index> steps_;
  std::vector<Triple> triples_of_steps_;
  Index searches_ = 0;
  std::vector<Arrival> arrivals_;
};

}  // namespace rasqal_ext::engine
