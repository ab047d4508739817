#pragma once

#include <vector>

#include "plugin/host/redirection.h"

namespace rasqal_ext::host {

/// Adds the redirections that mend how roqet reads its query file and its `-r` flag.
void add_roqet_repairs(std::vector<Redirection>& redirections);

}  // namespace rasqal_ext::host
