#pragma once

#include <string_view>
#include <vector>

#include "datatypes/failure.h"
#include "plugin/host/redirection.h"

/// What roqet-ext does between parsing a query and running it.
namespace rasqal_ext::host::roqet {

/// Binds the variables of `--bind`, and checks the format of `-o`.
std::vector<Redirection> preparation_calls();

/// A mistake in the query, with the flag that would mend it, and with its line if it lacks that.
Failure with_advice(const Failure& mistake, std::string_view text, std::string_view base_iri);

}  // namespace rasqal_ext::host::roqet
