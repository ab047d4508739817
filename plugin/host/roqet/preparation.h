#pragma once

#include <vector>

#include "plugin/host/redirection.h"

/// What roqet-ext does between parsing a query and running it.
namespace rasqal_ext::host::roqet {

/// Binds the variables of `--bind`, and checks the format of `-o`.
std::vector<Redirection> preparation_calls();

}  // namespace rasqal_ext::host::roqet
