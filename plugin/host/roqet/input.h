#pragma once

#include <vector>

#include "plugin/host/redirection.h"

namespace rasqal_ext::host::roqet {

/// How roqet finds its query and its data.
std::vector<Redirection> input_calls();

}  // namespace rasqal_ext::host::roqet
