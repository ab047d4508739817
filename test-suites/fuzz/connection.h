#pragma once

#include <string_view>

#include "plugin/connection/connection.h"

namespace rasqal_ext::fuzz {

/// Runs a text on the RDF in `data`, briefly and without rights. Either may be refused with a message.
void execute(std::string_view language, std::string_view text, std::string_view data, RowWriter& writer);

}  // namespace rasqal_ext::fuzz
