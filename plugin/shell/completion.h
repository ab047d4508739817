#pragma once

#include <string_view>

#include "plugin/shell/input.h"
#include "plugin/shell/session.h"

namespace rasqal_ext::shell {

/// Of commands, keywords, functions, prefixes and the data's predicates.
Completions complete(Session& session, std::string_view before_cursor);

}  // namespace rasqal_ext::shell
