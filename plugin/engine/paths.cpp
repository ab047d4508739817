#include "plugin/engine/paths.h"

#include <absl/container/flat_hash_set.h>
#include <absl/container/node_hash_map.h>

#include <algorithm>
#include <utility>

#include "datatypes/container.h"
#include "datatypes/limits/current_query.h"
#include "plugin/engine/data_version.h"
#include "plugin/engine/path_search.h"

namespace rasqal_ext::engine {
namespace {

using algebra::IdRow;
using algebra::IdSink;
using Step = syntax::Path::Step;

/// What a table has learnt of one version of the data.
struct Findings {
  DataVersion version;
  absl::node_hash_map<const Route*, PathSearch> searches;
  TermId tested_end = no_term;
  std::size_t tests = 0;
  absl::flat_hash_set<TermId> reaching_tested_end;
};

/// Outside `*`, `+` and `?`, each way to a node counts.
class Walker {
 public:
  /// When there is a `trail`, it holds the triples passed whenever a sink runs.
  Walker(Graph& graph, Budget& budget, Findings& findings, std::vector<Triple>* trail)
      : graph_(graph), budget_(budget), findings_(findings), trail_(trail) {}

  bool walk(const Route& route, TermId from, NodeSink sink) {
    budget_.check_stack();
    switch (route.step) {
      case Step::Link:
      case Step::Negated: return follow(route, from, sink);
      case Step::Sequence: return walk_in_turn(route.parts, from, sink);
      case Step::Alternative:
        return std::ranges::all_of(route.parts, [&](const Route& part) { return walk(part, from, sink); });
      default:
        return findings_.searches.try_emplace(&route, route)
            .first->second.search(graph_, budget_, from, trail_, sink);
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
    return route.follow(graph_, budget_, from, [&](const Triple& triple, TermId node) {
      if (trail_ != nullptr) trail_->push_back(triple);
      const bool more = sink(node);
      if (trail_ != nullptr) trail_->pop_back();
      return more;
    });
  }

  bool walk_in_turn(std::span<const Route> parts, TermId from, NodeSink sink) {
    if (parts.size() == 1) return walk(parts[0], from, sink);
    return walk(parts[0], from, [&](TermId node) { return walk_in_turn(parts.subspan(1), node, sink); });
  }

  Graph& graph_;
  Budget& budget_;
  Findings& findings_;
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
    // A call from inside `emit` finds none, and makes its own. After an exception they are gone.
    std::unique_ptr<Findings> findings = findings_ ? std::move(findings_) : std::make_unique<Findings>();
    if (findings->version.advance(execution_)) {
      for (auto& [route, search] : findings->searches) search.forget();
      findings->tested_end = no_term;
    }
    const bool wants_more = solve(graph, arguments, emit, *findings);
    findings_ = std::move(findings);
    return wants_more;
  }

 private:
  static constexpr double usual_repetitions = 8;
  static constexpr std::size_t tests_before_walking_back = 64;

  bool solve(Graph& graph, IdRow arguments, IdSink emit, Findings& findings) {
    const TermId start = arguments[0];
    const TermId end = arguments[1];
    const bool goes_forward = start != no_term || end == no_term;
    std::vector<Triple> trail;
    Walker walker(graph, execution_.budget(), findings, options_.binds_trail ? &trail : nullptr);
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
    return !connects(walker, findings, start, end) || arrive(start, end);
  }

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
  bool connects(Walker& walker, Findings& findings, TermId start, TermId end) const {
    if (end != std::exchange(findings.tested_end, end)) {
      findings.tests = 0;
      findings.reaching_tested_end.clear();
    }
    if (++findings.tests < tests_before_walking_back)
      return !walker.walk(forward_, start, [&](TermId to) { return to != end; });
    if (findings.tests == tests_before_walking_back) {
      walker.walk(backward_, end, [&](TermId node) {
        findings.reaching_tested_end.insert(node);
        return true;
      });
    }
    return findings.reaching_tested_end.contains(start);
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
  std::unique_ptr<Findings> findings_;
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
  auto route = std::make_shared<const Route>(route_of(path, true, terms));
  return [route, search = PathSearch(*route)](Graph& graph, TermId from) mutable {
    Nodes ends;
    const auto arrive = [&](TermId node) { return ends.push_back(node), true; };
    if (route->step == Step::Link) {
      route->follow(graph, current_budget(), from, [&](const Triple&, TermId node) { return arrive(node); });
    } else {
      search.forget();
      search.search(graph, current_budget(), from, nullptr, arrive);
    }
    return ends;
  };
}

std::shared_ptr<const algebra::TableFunction> path_function(syntax::Path path, PathOptions options) {
  return std::make_shared<PathFunction>(std::move(path), options);
}

}  // namespace rasqal_ext::engine
