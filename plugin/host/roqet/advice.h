#pragma once

#include <string_view>

#include "datatypes/failure.h"

namespace rasqal_ext::host::roqet {

/// A mistake in the query, with the flag that would mend it, and with its line if it lacks that.
Failure with_advice(const Failure& mistake, std::string_view text, std::string_view base_iri);

}  // namespace rasqal_ext::host::roqet
