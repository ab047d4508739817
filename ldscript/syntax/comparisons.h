#pragma once

#include <array>
#include <string_view>
#include <utility>

namespace rasqal_ext::syntax {

/// Each operator, and the name in `rq:` of the function that it calls.
inline constexpr std::array<std::pair<std::string_view, std::string_view>, 6> comparisons{
    {{"=", "eq"}, {"!=", "ne"}, {"<", "lt"}, {"<=", "le"}, {">", "gt"}, {">=", "ge"}}};

}  // namespace rasqal_ext::syntax
