#include "plugin/engine/paths.h"

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include <algorithm>
#include <utility>

#include "datatypes/container.h"
#include "datatypes/limits/current_query.h"
#include "plugin/engine/data_version.h"

namespace rasqal_ext::engine {
namespace {

using algebra::IdRow;
using algebra::IdSink;
using Step = syntax::Path::Step;
using NodeSink = absl::FunctionRef<bool(TermId)>;

/// A path in term ids, with its inverses pushed down to the links.
struct Route {
  Step step = Step::Link;
  bool forward = true;
  std::vector<TermId> predicates;  ///< the one of a Link, or those that a Negated set excludes
  std::vector<Route> parts;
};

Route route_of(const syntax::Path& path, bool forward, Dictionary& terms) {
  current_budget().check_stack();
  if (path.step == Step::Link) return {Step::Link, forward, {terms.intern(path.iri)}};
  if (path.step == Step::Inverse) return route_of(path.parts[0], !forward, terms);
  if (path.step == Step::Negated) {
    Route along{Step::Negated, forward};
    Route against{Step::Negated, !forward};
    for (const syntax::Path& part : path.parts) {
      const bool is_inverse = part.step == Step::Inverse;
      (is_inverse ? against : along)
          .predicates.push_back(terms.intern((is_inverse ? part.parts[0] : part).iri));
    }
    if (against.predicates.empty()) return along;
    return along.predicates.empty() ? against : Route{Step::Alternative, forward, {}, {along, against}};
  }
  Route route{path.step, forward};
  for (const syntax::Path& part : path.parts) route.parts.push_back(route_of(part, forward, terms));
  if (path.step == Step::Sequence && !forward) std::ranges::reverse(route.parts);
  return route;
}

bool may_be_empty(const Route& route) {
  if (route.step == Step::ZeroOrMore || route.step == Step::ZeroOrOne) return true;
  if (route.step == Step::Sequence) return std::ranges::all_of(route.parts, may_be_empty);
  return std::ranges::any_of(route.parts, may_be_empty);
}

/// Nodes in order of arrival. Most walks are short, and are spared the hash table.
class Visited {
 public:
  bool add(TermId node) {
    if (nodes_.size() < short_walk) {
      if (std::ranges::find(nodes_, node) != nodes_.end()) return false;
    } else {
      if (set_.empty()) set_.insert(nodes_.begin(), nodes_.end());
      if (!set_.insert(node).second) return false;
    }
    nodes_.push_back(node);
    return true;
  }
  std::size_t size() const { return nodes_.size(); }
  TermId operator[](std::size_t index) const { return nodes_[index]; }
  IdRow nodes() const { return nodes_; }

 private:
  static constexpr std::size_t short_walk = 24;

  absl::InlinedVector<TermId, short_walk> nodes_;
  absl::flat_hash_set<TermId> set_;
};

class Walker {
 public:
  /// When there is a `trail`, it holds the triples passed whenever a sink runs.
  Walker(Graph& graph, Budget& budget, std::vector<Triple>* trail)
      : graph_(graph), budget_(budget), trail_(trail) {}

  bool walk(const Route& route, TermId from, NodeSink sink) {
    budget_.check_stack();
    switch (route.step) {
      case Step::Link:
      case Step::Negated: return follow(route, from, sink);
      case Step::Sequence: return walk_in_turn(route.parts, from, sink);
      case Step::Alternative:
        return std::ranges::all_of(route.parts, [&](const Route& part) { return walk(part, from, sink); });
      default: return repeat(route, from, sink);
    }
  }

  /// Adds the ends of the walks from any of the nodes. Each step is taken once from each node.
  void spread(const Route& route, IdRow from, Visited& ends) {
    budget_.check_stack();
    const auto arrive = [&](TermId node) { return ends.add(node), true; };
    if (route.parts.empty()) {
      for (const TermId node : from) follow(route, node, arrive);
    } else if (route.step == Step::Alternative) {
      for (const Route& part : route.parts) spread(part, from, ends);
    } else if (route.step == Step::Sequence) {
      Visited reached;
      for (const Route& part : std::span(route.parts).first(route.parts.size() - 1)) {
        Visited next;
        spread(part, from, next);
        reached = std::move(next);
        from = reached.nodes();
      }
      spread(route.parts.back(), from, ends);
    } else {
      std::ranges::for_each(spread_repeatedly(route, from).nodes(), arrive);
    }
  }

  /// Each node from which the route might lead somewhere, once.
  bool for_each_start(const Route& route, NodeSink sink) {
    absl::flat_hash_set<TermId> seen;
    const auto once = [&](TermId node) {
      budget_.tick();
      return !seen.insert(node).second || sink(node);
    };
    if (!may_be_empty(route)) return starts(route, once);
    return graph_.for_each({}, [&](const Triple& triple) { return once(triple[0]) && once(triple[2]); });
  }

 private:
  Visited spread_repeatedly(const Route& route, IdRow from) {
    Visited reached;
    if (route.step != Step::OneOrMore) {
      for (const TermId node : from) reached.add(node);
    }
    for (Nodes frontier(from.begin(), from.end()); !frontier.empty();) {
      budget_.tick(std::ssize(frontier));
      const std::size_t known = reached.size();
      spread(route.parts[0], frontier, reached);
      if (route.step == Step::ZeroOrOne) break;
      const IdRow added = reached.nodes().subspan(known);
      frontier.assign(added.begin(), added.end());
    }
    return reached;
  }

  bool starts(const Route& route, NodeSink sink) {
    if (route.parts.empty()) {
      const Triple pattern{no_term, route.step == Step::Link ? route.predicates[0] : no_term, no_term};
      return graph_.for_each(pattern,
                             [&](const Triple& triple) { return sink(triple[route.forward ? 0 : 2]); });
    }
    for (const Route& part : route.parts) {
      if (!starts(part, sink)) return false;
      if (route.step == Step::Sequence && !may_be_empty(part)) break;
    }
    return true;
  }

  bool follow(const Route& route, TermId from, NodeSink sink) {
    const bool is_link = route.step == Step::Link;
    Triple pattern{no_term, is_link ? route.predicates[0] : no_term, no_term};
    pattern[route.forward ? 0 : 2] = from;
    return graph_.for_each(pattern, [&](const Triple& triple) {
      budget_.tick();
      if (!is_link && std::ranges::count(route.predicates, triple[1]) != 0) return true;
      if (trail_ != nullptr) trail_->push_back(triple);
      const bool more = sink(triple[route.forward ? 2 : 0]);
      if (trail_ != nullptr) trail_->pop_back();
      return more;
    });
  }

  bool walk_in_turn(std::span<const Route> parts, TermId from, NodeSink sink) {
    if (parts.size() == 1) return walk(parts[0], from, sink);
    return walk(parts[0], from, [&](TermId node) { return walk_in_turn(parts.subspan(1), node, sink); });
  }

  /// Breadth first, each node once.
  bool repeat(const Route& route, TermId from, NodeSink sink) {
    Visited visited;
    std::vector<std::vector<Triple>> trails;
    const auto arrive = [&](TermId node) {
      if (!visited.add(node)) return true;
      if (trail_ != nullptr) trails.push_back(*trail_);
      return sink(node);
    };
    if (route.step != Step::OneOrMore && !arrive(from)) return false;
    if (!walk(route.parts[0], from, arrive)) return false;
    for (std::size_t index = 0; route.step != Step::ZeroOrOne && index < visited.size(); ++index) {
      if (visited[index] == from) continue;
      std::vector<Triple> outer;
      if (trail_ != nullptr) outer = std::exchange(*trail_, std::move(trails[index]));
      if (!walk(route.parts[0], visited[index], arrive)) return false;
      if (trail_ != nullptr) *trail_ = std::move(outer);
    }
    return true;
  }

  Graph& graph_;
  Budget& budget_;
  std::vector<Triple>* trail_;
};

class PathTable final : public algebra::Table {
 public:
  PathTable(const syntax::Path& path, PathOptions options, Execution& execution)
      : execution_(execution),
        options_(options),
        forward_(route_of(path, true, execution.terms())),
        backward_(route_of(path, false, execution.terms())),
        may_be_empty_(may_be_empty(forward_)) {}

  double estimate(Graph& graph, IdRow constants, unsigned also_bound) override {
    const bool has_start = constants[0] != no_term || (also_bound & 1U) != 0;
    const bool has_end = constants[1] != no_term || (also_bound & 2U) != 0;
    if (has_start && has_end) return 1;
    if (has_start || has_end) return has_start ? fan_out(graph, forward_) : fan_out(graph, backward_);
    return fan_out(graph, forward_) * graph.estimate({}, 0) / 4;
  }

  bool solve(Graph& graph, IdRow arguments, IdSink emit) override {
    const TermId start = arguments[0];
    const TermId end = arguments[1];
    const bool goes_forward = start != no_term || end == no_term;
    std::vector<Triple> trail;
    Walker walker(graph, execution_.budget(), options_.binds_trail ? &trail : nullptr);
    const auto arrive = [&](TermId from, TermId to) {
      const Triple row{goes_forward ? from : to, goes_forward ? to : from,
                       options_.binds_trail ? path_value(trail, goes_forward) : no_term};
      return emit(std::span(row).first(arguments.size()));
    };
    const auto walk_from = [&](TermId from) {
      return walker.walk(goes_forward ? forward_ : backward_, from,
                         [&](TermId to) { return arrive(from, to); });
    };
    if (start == no_term && end == no_term) return walker.for_each_start(forward_, walk_from);

    const TermId from = goes_forward ? start : end;
    if (may_be_empty_ && !options_.has_constant_end && !graph.has_match({from, no_term, no_term}) &&
        !graph.has_match({no_term, no_term, from})) {
      return true;
    }
    if (start == no_term || end == no_term) return walk_from(from);
    if (options_.binds_trail || forward_.step == Step::Alternative || forward_.step == Step::Sequence ||
        forward_.step == Step::Negated) {
      return walker.walk(forward_, start, [&](TermId to) { return to != end || arrive(start, to); });
    }
    return !connects(walker, start, end) || arrive(start, end);
  }

 private:
  static constexpr double usual_repetitions = 8;
  static constexpr std::size_t tests_before_walking_back = 64;

  static double fan_out(Graph& graph, const Route& route) {
    if (route.parts.empty()) {
      return graph.estimate({no_term, route.step == Step::Link ? route.predicates[0] : no_term, no_term},
                            route.forward ? 1U : 4U);
    }
    double rows = route.step == Step::Sequence ? 1 : 0;
    for (const Route& part : route.parts) {
      rows = route.step == Step::Sequence ? rows * fan_out(graph, part) : rows + fan_out(graph, part);
    }
    const bool repeats = route.step == Step::ZeroOrMore || route.step == Step::OneOrMore;
    return (may_be_empty(route) ? 1 : 0) + rows * (repeats ? usual_repetitions : 1);
  }

  /// When many nodes are tested against one end, everything that reaches it is found once and kept.
  bool connects(Walker& walker, TermId start, TermId end) {
    if (version_.advance(execution_) || end != tested_end_) {
      tested_end_ = end;
      tests_ = 0;
      reaching_.clear();
    }
    if (++tests_ < tests_before_walking_back)
      return !walker.walk(forward_, start, [&](TermId to) { return to != end; });
    if (tests_ == tests_before_walking_back) {
      walker.walk(backward_, end, [&](TermId node) {
        reaching_.insert(node);
        return true;
      });
    }
    return reaching_.contains(start);
  }

  TermId path_value(const std::vector<Triple>& trail, bool in_order) {
    Dictionary& terms = execution_.terms();
    execution_.budget().tick(static_cast<std::int64_t>(trail.size()));
    std::vector<Value> triples;
    triples.reserve(trail.size());
    for (const Triple& triple : trail)
      triples.push_back(make_triple(terms[triple[0]], terms[triple[1]], terms[triple[2]]));
    if (!in_order) std::ranges::reverse(triples);
    return terms.intern(make_path(std::move(triples)));
  }

  Execution& execution_;
  PathOptions options_;
  Route forward_;
  Route backward_;
  bool may_be_empty_;
  TermId tested_end_ = no_term;
  DataVersion version_;
  std::size_t tests_ = 0;
  absl::flat_hash_set<TermId> reaching_;
};

class PathFunction final : public algebra::TableFunction {
 public:
  PathFunction(syntax::Path path, PathOptions options)
      : path_(std::make_shared<const syntax::Path>(std::move(path))), options_(options) {}

  Traits traits() const override { return {.name = "path", .path = options_.binds_trail ? nullptr : path_}; }
  std::unique_ptr<algebra::Table> open(ldscript::Context& context) const override {
    return std::make_unique<PathTable>(*path_, options_, Execution::of(context));
  }

 private:
  std::shared_ptr<const syntax::Path> path_;
  PathOptions options_;
};

}  // namespace

PathEnds path_ends(const syntax::Path& path, Dictionary& terms) {
  return [route = route_of(path, true, terms)](Graph& graph, TermId from) {
    Walker walker(graph, current_budget(), nullptr);
    Nodes ends;
    if (route.step == Step::Link) {
      walker.walk(route, from, [&](TermId node) { return ends.push_back(node), true; });
      return ends;
    }
    Visited reached;
    walker.spread(route, {&from, 1}, reached);
    ends.assign(reached.nodes().begin(), reached.nodes().end());
    return ends;
  };
}

std::shared_ptr<const algebra::TableFunction> path_function(syntax::Path path, PathOptions options) {
  return std::make_shared<PathFunction>(std::move(path), options);
}

}  // namespace rasqal_ext::engine
