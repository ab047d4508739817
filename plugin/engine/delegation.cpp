#include "plugin/engine/delegation.h"

#include <algorithm>

#include "plugin/storage/delegate.h"

namespace rasqal_ext::engine {
namespace {

using algebra::Pattern;
using algebra::SlotSet;

/// A server takes long to plan more.
constexpr std::size_t most_triples = 12;
constexpr std::size_t most_requests = 16;

bool are_connected(std::span<const Pattern* const> parts) {
  std::vector<const Pattern*> apart(parts.begin() + 1, parts.end());
  SlotSet reached = parts.front()->possible;
  const auto reach = [&](const Pattern* part) {
    const bool is_tied = part->possible.overlaps(reached);
    if (is_tied) reached |= part->possible;
    return is_tied;
  };
  while (std::erase_if(apart, reach) != 0) continue;
  return apart.empty();
}

struct DelegateJoin final : Operator {
  DelegateJoin(std::span<const std::array<Slot, 3>> patterns, bool limited, Pipeline pipeline)
      : is_limited(limited), local(pipeline) {
    const auto place_of = [&](Slot slot) {
      const auto place = static_cast<std::size_t>(std::ranges::find(slots, slot) - slots.begin());
      if (place == slots.size()) slots.push_back(slot);
      return place;
    };
    for (const auto& [subject, predicate, object] : patterns)
      triples.push_back({place_of(subject), place_of(predicate), place_of(object)});
  }

  bool run(Frame& frame, Next next) const override {
    const Ids row = frame.values_of(slots);
    const std::unique_ptr<storage::Solutions> solutions =
        ++frame.state.of<std::size_t>(this) <= most_requests
            ? frame.execution.environment().session.solve(*frame.execution.scope().graph,
                                                          {triples, row, is_limited})
            : nullptr;
    if (!solutions) return local.run(frame, [&] { return proceed(frame, next); });
    for (IdRow solution; !(solution = solutions->next()).empty();) {
      if (!proceed_joined(frame, slots, solution, next)) return false;
    }
    return true;
  }

  Slots slots;
  std::vector<storage::BasicGraphPattern::Places> triples;
  bool is_limited;
  Pipeline local;
};

}  // namespace

std::size_t connected_matches(std::span<const Pattern* const> parts) {
  std::size_t count = 0;
  while (count < std::min(parts.size(), most_triples) && parts[count]->as<algebra::Match>() != nullptr)
    ++count;
  while (count > 1 && !are_connected(parts.first(count))) --count;
  return count;
}

OperatorPtr delegate_join(std::span<const std::array<Slot, 3>> triples, bool is_limited, Pipeline local) {
  return std::make_unique<DelegateJoin>(triples, is_limited, local);
}

}  // namespace rasqal_ext::engine
