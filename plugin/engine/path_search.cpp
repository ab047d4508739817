#include "plugin/engine/path_search.h"

#include "datatypes/failure.h"
#include "datatypes/limits/current_query.h"

namespace rasqal_ext::engine {
namespace {

using Step = Route::Step;

/// Each is a few megabytes. One search may need more, but the next then starts afresh.
constexpr std::size_t most_positions_kept = 100'000;
constexpr std::size_t most_steps_kept = 1'000'000;

}  // namespace

/// Breadth first.
class PathSearch::Search {
 public:
  Search(PathSearch& known, Graph& graph, Budget& budget, std::vector<Triple>* trail, NodeSink sink)
      : known_(known), graph_(graph), budget_(budget), trail_(trail), sink_(sink) {}

  bool run(TermId from) {
    const Index start = known_.position_of(from, 0);
    // The start of `p+` is an end only if a way leads back to it.
    if (!(known_.accepts_start_ ? arrive({start, none, none}) : enter({start, none, none}))) return false;
    for (Index current = 0; current < known_.arrivals_.size(); ++current) {
      const Position position = with_steps(known_.arrivals_[current].position);
      budget_.tick(1 + position.end_of_steps - position.first_step);
      for (Index step = position.first_step; step < position.end_of_steps; ++step) {
        if (!arrive({known_.steps_[step], current, step})) return false;
      }
    }
    return true;
  }

 private:
  bool arrive(const Arrival& arrival) {
    Position& position = known_.positions_[arrival.position];
    if (position.last_search == known_.searches_) return true;
    position.last_search = known_.searches_;
    if (position.state == known_.last_state_ &&
        !(trail_ == nullptr ? sink_(position.node) : emit_with_trail(arrival)))
      return false;
    return enter(arrival);
  }

  bool enter(const Arrival& arrival) {
    const State& state = known_.states_[known_.positions_[arrival.position].state];
    if (!state.moves.empty()) known_.arrivals_.push_back(arrival);
    return state.skips.empty() || skip(arrival, state);
  }

  /// At once, since a skip makes no way longer.
  [[gnu::noinline]] bool skip(const Arrival& arrival, const State& state) {
    budget_.check_stack();
    budget_.tick(std::ssize(state.skips));
    const TermId node = known_.positions_[arrival.position].node;
    return std::ranges::all_of(state.skips, [&](Index next) {
      return arrive({known_.position_of(node, next), arrival.previous, arrival.step});
    });
  }

  [[gnu::noinline]] bool emit_with_trail(const Arrival& last) {
    const std::size_t outer = trail_->size();
    for (const Arrival* arrival = &last; arrival->step != none;
         arrival = &known_.arrivals_[arrival->previous])
      trail_->push_back(known_.triples_of_steps_[arrival->step]);
    std::ranges::reverse(std::span(*trail_).subspan(outer));
    const bool wants_more = sink_(known_.positions_[last.position].node);
    trail_->resize(outer);
    return wants_more;
  }

  const Position& with_steps(Index index) {
    if (known_.positions_[index].first_step == none) find_steps(index);
    return known_.positions_[index];
  }

  [[gnu::noinline]] void find_steps(Index index) {
    const Position from = known_.positions_[index];
    const auto first = static_cast<Index>(known_.steps_.size());
    for (const auto& move : known_.states_[from.state].moves) {
      budget_.tick();
      move.first->follow(graph_, budget_, from.node, [&](const Triple& triple, TermId node) {
        known_.steps_.push_back(known_.position_of(node, move.second));
        if (trail_ != nullptr) known_.triples_of_steps_.push_back(triple);
        return true;
      });
    }
    if (known_.steps_.size() + known_.positions_.size() > none / 2)
      throw LimitExceeded("a path takes at most 2^31 steps");
    known_.positions_[index].first_step = first;
    known_.positions_[index].end_of_steps = static_cast<Index>(known_.steps_.size());
  }

  PathSearch& known_;
  Graph& graph_;
  Budget& budget_;
  std::vector<Triple>* trail_;
  NodeSink sink_;
};

PathSearch::PathSearch(const Route& route) : states_(1) {
  if (route.step != Step::ZeroOrMore && route.step != Step::OneOrMore) {
    last_state_ = new_state();
    connect(route, 0, last_state_);
    return;
  }
  // So the usual loop has one state, and no skips.
  accepts_start_ = route.step == Step::ZeroOrMore;
  connect(route.parts[0], 0, 0);
}

PathSearch::Index PathSearch::new_state() {
  states_.emplace_back();
  return static_cast<Index>(states_.size() - 1);
}

/// Nothing that it adds leads into `from` or out of `to`, unless they are one, so alternatives can share
/// them.
void PathSearch::connect(const Route& route, Index from, Index to) {
  current_budget().check_stack();
  if (route.parts.empty()) {
    states_[from].moves.emplace_back(&route, to);
  } else if (route.step == Step::Sequence) {
    for (const Route& part : route.parts) {
      const Index next = &part == &route.parts.back() ? to : new_state();
      connect(part, std::exchange(from, next), next);
    }
  } else if (route.step == Step::Alternative || route.step == Step::ZeroOrOne) {
    if (route.step == Step::ZeroOrOne) states_[from].skips.push_back(to);
    for (const Route& part : route.parts) connect(part, from, to);
  } else {
    const Index before = new_state();
    const Index after = route.step == Step::ZeroOrMore ? before : new_state();
    states_[from].skips.push_back(before);
    states_[after].skips.push_back(to);
    if (after != before) states_[after].skips.push_back(before);
    connect(route.parts[0], before, after);
  }
}

PathSearch::Index PathSearch::position_of(TermId node, Index state) {
  const auto [entry, is_new] =
      indexes_.try_emplace(std::uint64_t{state} << 32 | node, static_cast<Index>(positions_.size()));
  if (is_new) positions_.push_back({node, state});
  return entry->second;
}

bool PathSearch::search(Graph& graph, Budget& budget, TermId from, std::vector<Triple>* trail,
                        NodeSink sink) {
  if (positions_.size() > most_positions_kept || steps_.size() > most_steps_kept || searches_ == none)
    forget();
  ++searches_;
  arrivals_.clear();
  return Search(*this, graph, budget, trail, sink).run(from);
}

void PathSearch::forget() {
  indexes_.clear();
  positions_.clear();
  steps_.clear();
  triples_of_steps_.clear();
  searches_ = 0;
}

}  // namespace rasqal_ext::engine
