#pragma once

#include <optional>
#include <string_view>

#include "functions/call_context.h"
#include "plugin/languages/shared/scanner.h"

namespace rasqal_ext::languages::versa {

/// The number of characters before the first match of a POSIX extended regular expression. An
/// invalid one fails at `site`. The C library's matcher would depend on the locale and obey no limit.
std::optional<std::size_t> find_posix_regex(CallContext& context, std::string_view text,
                                            std::string_view pattern, bool ignores_case, const Site& site);

}  // namespace rasqal_ext::languages::versa
