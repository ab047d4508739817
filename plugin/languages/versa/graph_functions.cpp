#include <absl/container/flat_hash_set.h>

#include <algorithm>
#include <array>
#include <tuple>

#include "plugin/languages/versa/chain.h"
#include "plugin/languages/versa/comparison.h"
#include "plugin/languages/versa/functions.h"

namespace rasqal_ext::languages::versa {
namespace {

/// The predicates and the direction of these functions are values, so their trees are made as they run.
const engine::Program& program_for(Run& run, const Arc& arc, bool starts_anywhere) {
  using Key = std::tuple<TermId, bool, bool, Arc::Yield>;
  using Programs = absl::flat_hash_map<Key, std::shared_ptr<const engine::Program>>;
  const auto* predicate = std::get_if<Value>(&arc.predicates);
  const Key key{predicate != nullptr ? run.execution().terms().intern(*predicate) : no_term, arc.is_backward,
                starts_anywhere, arc.yield};
  std::shared_ptr<const engine::Program>& program = run.execution().attachments().get<Programs>()[key];
  if (!program) {
    Chain chain(run.engine());
    if (!starts_anywhere) chain.start_at_given(!arc.is_backward);
    chain.follow(arc);
    chain.drop_repeats();
    program = std::move(chain).finish();
  }
  return *program;
}

bool has_wild_card(const Item& list) {
  return std::ranges::any_of(list.as_list(),
                             [](const Item& item) { return wild_card.read(item).has_value(); });
}

std::vector<Arc> arcs_of(const Item& predicates, bool is_backward) {
  if (has_wild_card(predicates)) return {Arc{is_backward}};
  std::vector<Arc> arcs;
  for (const Item& item : predicates.as_list()) {
    const Value predicate = item.as_resource();
    if (predicate.is(Kind::Iri) && !predicate.text().empty()) arcs.push_back({is_backward, predicate});
  }
  return arcs;
}

/// Each round steps from all the nodes that the last one found, so many starts cost no more than one.
Item traverse(const Call& call) {
  const bool is_backward = call.is_set(2, inverse);
  const bool starts_anywhere = has_wild_card(call[0]);
  const bool repeats = call.is_set(3, transitive) && !starts_anywhere;
  const std::vector<Arc> arcs = arcs_of(call[1], is_backward);

  Items reached;
  absl::flat_hash_set<TermId> seen;
  for (std::vector<Value> frontier = departure_nodes(call[0], is_backward); !frontier.empty();) {
    const std::vector<Value> given = std::exchange(frontier, {});
    for (const Arc& arc : arcs) {
      call.run().solve(program_for(call.run(), arc, starts_anywhere), given, [&](const Item& item) {
        if (!seen.insert(call.run().execution().terms().intern(item.term())).second) return true;
        append(reached, item);
        if (repeats && item.is(Item::Type::Resource)) frontier.push_back(item.term());
        return true;
      });
    }
  }
  return set_of(reached);
}

Item properties(const Call& call) {
  const Arc arc{.is_backward = call.is_set(1, inverse), .yield = Arc::Yield::Predicate};
  Items found;
  call.run().solve(program_for(call.run(), arc, false), departure_nodes(call[0], arc.is_backward),
                   [&](const Item& item) {
                     append(found, item);
                     return true;
                   });
  return set_of(found);
}

constexpr auto functions = std::to_array<Builtin>({
    {"traverse", {2, 4}, traverse},
    {"properties", {1, 2}, properties},
});

}  // namespace

std::span<const Builtin> graph_functions() { return functions; }

}  // namespace rasqal_ext::languages::versa
