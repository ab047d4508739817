#pragma once

#include <vector>

#include "plugin/host/redirection.h"

namespace rasqal_ext::host {

/// The redirections that mend faults of roqet and Redland which would spoil right answers.
std::vector<Redirection> repairs();

}  // namespace rasqal_ext::host
