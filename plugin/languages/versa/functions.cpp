#include "plugin/languages/versa/functions.h"

#include <algorithm>
#include <cmath>

namespace rasqal_ext::languages::versa {

bool Call::is_set(std::size_t index, const Flag& flag) const {
  if (index >= size()) return false;
  if (const std::optional<bool> is_on = flag.read(arguments[index])) return *is_on;
  site.fail("argument " + std::to_string(index + 1) + " must be " + flag.choices() + ", not " +
            to_turtle(arguments[index].as_resource()));
}

double Call::whole_number(std::size_t index, double absent) const {
  if (index >= size()) return absent;
  const double number = arguments[index].as_number();
  return std::isnan(number) ? 0 : std::trunc(number);
}

std::pair<std::size_t, std::size_t> Call::range_within(std::size_t length) const {
  const auto limit = static_cast<double>(length);
  const double start = std::clamp(whole_number(1, 0), 0.0, limit);
  const double end = std::clamp(whole_number(2, limit), start, limit);
  return {static_cast<std::size_t>(start), static_cast<std::size_t>(end - start)};
}

const Builtin* find_builtin(std::string_view name) {
  for (const std::span<const Builtin> table : {scalar_functions(), list_functions(), graph_functions()}) {
    const auto found = std::ranges::find(table, name, &Builtin::name);
    if (found != table.end()) return &*found;
  }
  return nullptr;
}

}  // namespace rasqal_ext::languages::versa
