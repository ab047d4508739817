#include "plugin/engine/remote/gathering.h"

#include <utility>

namespace rasqal_ext::engine {
namespace {

struct Gather final : Operator {
  Gather(Pipeline pipeline, Slots bound, const RemoteJoin& later, std::size_t rows)
      : input(pipeline), slots(std::move(bound)), join(later), most_rows(rows) {}

  bool run(Frame& frame, Next next) const override {
    std::vector<TermId> held;
    const auto for_each_held = [&](const auto& visit) {
      const Ids current = frame.values_of(slots);
      bool more = true;
      for (std::size_t start = 0; more && start < held.size(); start += slots.size()) {
        frame.budget.tick();
        frame.assign(slots, IdRow(held).subspan(start, slots.size()));
        more = visit();
      }
      frame.assign(slots, current);
      return more;
    };
    const auto release = [&] {
      join.prefetch(frame, [&](auto visit) { for_each_held([&] { return visit(), true; }); });
      const bool more = for_each_held([&] { return proceed(frame, next); });
      held.clear();
      return more;
    };
    const auto hold = [&] {
      for (const Slot slot : slots) held.push_back(frame.row[slot]);
      return held.size() / slots.size() < most_rows || release();
    };
    return input.run(frame, hold) && (held.empty() || release());
  }

  Pipeline input;
  Slots slots;
  const RemoteJoin& join;
  std::size_t most_rows;
};

}  // namespace

OperatorPtr gather(Pipeline input, Slots slots, const RemoteJoin& join, std::size_t most_rows) {
  return std::make_unique<Gather>(input, std::move(slots), join, most_rows);
}

}  // namespace rasqal_ext::engine
