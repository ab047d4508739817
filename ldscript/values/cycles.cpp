#include "ldscript/values/cycles.h"

#include <algorithm>
#include <new>
#include <vector>

#include "ldscript/values/map.h"
#include "ldscript/values/solutions.h"

namespace rasqal_ext::ldscript {
namespace {

/// How many values a store looks at before it gives up and has its target watched.
constexpr int values_searched = 200;

const Container* identity(const Value& container) { return &container.object<Container>(); }

/// Whether `test` holds for any value directly inside a container.
template <class Test>
bool any_inside(const Value& container, Test test) {
  switch (container.kind()) {
    case Kind::List:
    case Kind::Triple:
    case Kind::Path:
    case Kind::Mappings: return std::ranges::any_of(items_of(container), test);
    case Kind::Mapping: return std::ranges::any_of(container.object<Solution>().values, test);
    case Kind::Map:
    case Kind::Json:
      return std::ranges::any_of(map_of(container).entries(),
                                 [&](const auto& entry) { return test(entry.key) || test(entry.value); });
    default: return false;
  }
}

bool may_reach(const Value& from, const Container* target, int& steps_left) {
  if (--steps_left < 0) return true;
  if (!from.is_container()) return false;
  return identity(from) == target ||
         any_inside(from, [&](const Value& inner) { return may_reach(inner, target, steps_left); });
}

}  // namespace

void CycleBreaker::watch_if_reachable(const Value& target, const Value& item) {
  if (watched_.contains(identity(target))) return;
  int steps_left = values_searched;
  if (may_reach(item, identity(target), steps_left)) watched_.emplace(identity(target), target);
}

CycleBreaker::~CycleBreaker() {
  try {
    break_cycles();
  } catch (const std::bad_alloc&) {
    for (const auto& [key, container] : watched_) container.object<Container>().clear();
  }
}

/// A depth-first search, in which meeting a container that is still open closes a cycle.
void CycleBreaker::break_cycles() const {
  struct Step {
    Value container;
    bool leaving = false;
  };
  std::vector<Step> steps;
  steps.reserve(watched_.size());
  for (const auto& [key, container] : watched_) steps.push_back({container});
  std::unordered_map<const Container*, bool> is_open;
  std::vector<Value> on_cycles;

  while (!steps.empty()) {
    const Step step = std::move(steps.back());
    steps.pop_back();
    const auto [state, is_new] = is_open.try_emplace(identity(step.container), true);
    if (step.leaving) {
      state->second = false;
    } else if (is_new) {
      steps.push_back({step.container, true});
      any_inside(step.container, [&](const Value& inner) {
        if (inner.is_container()) steps.push_back({inner});
        return false;
      });
    } else if (state->second) {
      on_cycles.push_back(step.container);
    }
  }
  for (const Value& container : on_cycles) container.object<Container>().clear();
}

}  // namespace rasqal_ext::ldscript
