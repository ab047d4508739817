#pragma once

#include <vector>

#include "plugin/host/redirection.h"

namespace rasqal_ext::host {

/// Of the calls that give, print or write Rasqal's syntax tree.
std::vector<Redirection> tree_calls();

}  // namespace rasqal_ext::host
