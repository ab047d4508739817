#include "plugin/engine/estimator.h"

#include <algorithm>
#include <limits>

namespace rasqal_ext::engine {
namespace {

using algebra::Operand;
using algebra::Pattern;
using algebra::SlotSet;

constexpr double next_to_nothing = 1e-6;
/// So many that it comes after the local patterns, whose bindings it is then sent, unless they are huge.
constexpr double rows_from_a_service = 100'000;
constexpr double not_yet_possible = 1e30;
/// Up to this many parts, each is tried as the first.
constexpr std::size_t most_parts_to_search = 12;

bool waits_for_a_locator(const Pattern& part, const std::vector<const Pattern*>& others,
                         const SlotSet& bound) {
  return !part.locators.empty() && std::ranges::any_of(others, [&](const Pattern* other) {
    return other != &part && !bound.includes(part.locators & other->computed);
  });
}

}  // namespace

struct Estimator::Visitor {
  Estimator& self;
  const Pattern& pattern;
  const SlotSet& bound;

  /// Fills in the constants, and says which of the other operands are bound.
  unsigned resolve(std::span<const Operand> operands, std::span<TermId> constants) const {
    unsigned also_bound = 0;
    for (std::size_t index = 0; index < operands.size(); ++index) {
      constants[index] = self.execution_.terms().intern(operands[index].constant);
      if (index < 32 && operands[index].is_variable() && bound.contains(operands[index].slot))
        also_bound |= 1U << index;
    }
    return also_bound;
  }
  /// A table is joined by hashing, so a shared variable leaves about one row.
  double of_table(double size) const { return pattern.possible.overlaps(bound) ? std::min(size, 1.0) : size; }

  double operator()(const algebra::Match& match) const {
    Triple constants;
    const unsigned also_bound = resolve(match.terms, constants);
    return self.graph_->estimate(constants, also_bound);
  }
  double operator()(const algebra::TableCall& call) const {
    std::vector<TermId> constants(call.arguments.size());
    const unsigned also_bound = resolve(call.arguments, constants);
    return (call.input != nullptr ? self.rows(*call.input, bound) : 1) *
           self.state_.table(*call.function, self.execution_.context())
               .estimate(*self.graph_, constants, also_bound);
  }
  double operator()(const algebra::Parameters&) const { return 0; }
  double operator()(const algebra::Rows& table) const {
    return of_table(static_cast<double>(table.rows.size()));
  }
  double operator()(const algebra::Remote& service) const {
    const bool waits = service.endpoint.is_variable() && !bound.contains(service.endpoint.slot);
    return waits ? not_yet_possible : of_table(rows_from_a_service);
  }
  double operator()(const algebra::Join& join) const {
    double least = join.parts.empty() ? 1 : std::numeric_limits<double>::max();
    for (const Pattern* part : join.parts) least = std::min(least, self.rows(*part, bound));
    return least;
  }
  double operator()(const algebra::Union& alternatives) const {
    double sum = 0;
    for (const Pattern* branch : alternatives.branches) sum += self.rows(*branch, bound);
    return sum;
  }
  double operator()(const algebra::LeftJoin& join) const { return self.rows(*join.left, bound); }
  double operator()(const algebra::Minus& minus) const { return self.rows(*minus.left, bound); }
  double operator()(const algebra::Filter& filter) const { return self.rows(*filter.input, bound); }
  double operator()(const algebra::Extend& extend) const { return self.rows(*extend.input, bound); }
  double operator()(const algebra::Project& project) const { return self.rows(*project.input, bound); }
  double operator()(const algebra::InGraph& graph) const {
    constexpr double graphs_to_try = 10;
    const bool tries_all = graph.name.is_variable() && !bound.contains(graph.name.slot);
    return self.within(graph.name).rows(*graph.input, bound) * (tries_all ? graphs_to_try : 1);
  }
  double operator()(const algebra::Group& group) const {
    return group.keys.empty() ? 1 : of_table(self.total_rows(*group.input));
  }
  double operator()(const algebra::Order& order) const { return of_table(self.total_rows(*order.input)); }
  double operator()(const algebra::Distinct& distinct) const {
    return of_table(self.total_rows(*distinct.input));
  }
  double operator()(const algebra::Slice& slice) const {
    const double all = self.total_rows(*slice.input);
    return of_table(slice.window.limit ? std::min(all, static_cast<double>(*slice.window.limit)) : all);
  }
};

Estimator Estimator::within(const Operand& name) const {
  // An endpoint's graphs are all guessed alike, and finding one would take a request.
  if (execution_.environment().session.endpoint() != nullptr) return *this;
  const storage::Dataset& dataset = *execution_.scope().dataset;
  TermId example = execution_.terms().intern(name.constant);
  if (name.is_variable()) {
    const std::vector<TermId> names = dataset.names();
    example = names.empty() ? no_term : names[names.size() / 2];
  }
  const std::shared_ptr<Graph> graph = example != no_term ? dataset.named(example) : nullptr;
  return {execution_, state_, graph ? graph : graph_};
}

double Estimator::rows(const Pattern& pattern, const SlotSet& bound) {
  execution_.budget().tick(4);
  execution_.budget().check_stack();
  return std::max(std::visit(Visitor{*this, pattern, bound}, pattern.form), next_to_nothing);
}

double Estimator::total_rows(const Pattern& pattern) {
  if (const auto known = totals_->find(&pattern); known != totals_->end()) return known->second;
  const double total = rows(pattern, {});
  totals_->emplace(&pattern, total);
  return total;
}

std::optional<double> Estimator::rows_by_hashing(const Pattern& pattern, double unhashed,
                                                 const SlotSet& bound, std::span<const Waiting> filters) {
  // A solution that an OPTIONAL left unbound joins with every row.
  if (shares_only_results(pattern, bound) && source_of(pattern).as<algebra::LeftJoin>() == nullptr)
    return std::min(unhashed, 1.0);
  const std::optional<Equality> equality = tying_equality(pattern, bound, filters);
  return equality ? std::optional(rows(pattern, bound | SlotSet(equality->of_pattern->arguments)))
                  : std::nullopt;
}

struct Estimator::Route {
  std::vector<const Pattern*> order;
  double cost = 0;
};

/// After `first`, if given, always the part that leaves the fewest rows.
Estimator::Route Estimator::greedy_route(std::span<const Pattern* const> parts, const Pattern* first,
                                         SlotSet bound, std::span<const Waiting> filters) {
  Route route;
  std::vector<const Pattern*> waiting(parts.begin(), parts.end());
  for (double current = 1; !waiting.empty(); first = nullptr) {
    struct Choice {
      const Pattern* part = nullptr;
      double found = 0;
      double kept = 0;
      double hashed = 0;
    } best;
    // Nothing tells how many rows share a computed key, so hashing only takes the place of a cross product.
    const bool may_hash = std::ranges::none_of(waiting, [&](const Pattern* part) {
      return part->possible.overlaps(bound) && !shares_only_results(*part, bound);
    });
    for (const Pattern* part : waiting) {
      if (first != nullptr && part != first) continue;
      Choice choice{part, waits_for_a_locator(*part, waiting, bound) ? not_yet_possible : rows(*part, bound)};
      choice.kept = choice.found;
      if (may_hash && choice.found < not_yet_possible) {
        if (const std::optional<double> matches = rows_by_hashing(*part, choice.found, bound, filters)) {
          choice.hashed = choice.found;
          choice.kept = choice.found = *matches;
        }
      }
      for (const Waiting& filter : filters) {
        if (!bound.includes(filter.needs) && (bound | part->certain).includes(filter.needs))
          choice.kept *= share_that_passes_a_filter;
      }
      if (best.part == nullptr || choice.kept < best.kept) best = choice;
    }
    route.cost += best.hashed + current * (1 + best.found);
    current *= best.kept;
    bound |= best.part->possible;
    route.order.push_back(best.part);
    std::erase(waiting, best.part);
  }
  return route;
}

std::vector<const Pattern*> Estimator::join_order(std::span<const Pattern* const> parts, const SlotSet& bound,
                                                  std::span<const Waiting> filters) {
  if (parts.size() <= 1) return {parts.begin(), parts.end()};
  Route best = greedy_route(parts, nullptr, bound, filters);
  if (parts.size() > most_parts_to_search) return best.order;
  for (const Pattern* first : parts) {
    Route route = greedy_route(parts, first, bound, filters);
    if (route.cost < best.cost) best = std::move(route);
  }
  return best.order;
}

std::optional<Estimator::Seed> Estimator::seed(const Pattern& sought, const Pattern& filtered,
                                               const SlotSet& bound) {
  // Its rows are hashed, and then tested once more.
  constexpr double cost_of_a_candidate = 4;
  const auto* join = source_of(sought).as<algebra::Join>();
  if (join == nullptr) return std::nullopt;
  std::vector<const Pattern*> matches = join->parts;
  std::erase_if(matches, [](const Pattern* part) { return part->as<algebra::Match>() == nullptr; });
  Seed seed;
  SlotSet known = bound;
  double found = 1;
  double cost = 0;
  for (const Pattern* part : join_order(matches, bound, {})) {
    found *= rows(*part, known);
    cost += found;
    known |= part->possible;
    seed.parts.push_back(part);
    seed.keys = (known & filtered.certain) - bound;
    if (seed.keys.empty()) continue;
    cost += found * (cost_of_a_candidate + rows(filtered, bound | seed.keys));
    seed.pays = cost < rows(filtered, bound);
    return seed;
  }
  return std::nullopt;
}

}  // namespace rasqal_ext::engine
