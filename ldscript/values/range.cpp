#include "ldscript/values/range.h"

#include <limits>

#include "datatypes/operators.h"

namespace rasqal_ext::ldscript {

std::optional<Range> Range::from(Arguments bounds) {
  const std::optional<std::int64_t> first = bounds.size() > 1 ? to_int64(bounds[0]) : 1;
  const std::optional<std::int64_t> last = to_int64(bounds[bounds.size() > 1 ? 1 : 0]);
  const std::optional<std::int64_t> step = bounds.size() > 2 ? to_int64(bounds[2]) : 1;
  if (!first || !last || !step || *step == 0) return std::nullopt;
  if (*step > 0 ? *last < *first : *last > *first) return Range{};

  // Unsigned arithmetic, since the distance may not fit a signed integer.
  const std::uint64_t distance = static_cast<std::uint64_t>(*last) - static_cast<std::uint64_t>(*first);
  const auto stride = static_cast<std::uint64_t>(*step);
  const std::uint64_t steps = *step > 0 ? distance / stride : -distance / -stride;
  return Range{*first, *step, steps == std::numeric_limits<std::uint64_t>::max() ? steps : steps + 1};
}

}  // namespace rasqal_ext::ldscript
