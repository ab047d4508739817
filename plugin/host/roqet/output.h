#pragma once

#include <vector>

#include "plugin/host/redirection.h"

namespace rasqal_ext::host::roqet {

/// roqet writes graphs through Raptor's serializers, and never looks whether a write has failed.
std::vector<Redirection> output_calls();

}  // namespace rasqal_ext::host::roqet
