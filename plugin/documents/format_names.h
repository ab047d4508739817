#pragma once

#include <string>
#include <string_view>

namespace rasqal_ext::documents {

/// The name that `-r` has for a format's name or its usual extension, in any case. Empty if there is none.
std::string format_named(std::string_view name);

}  // namespace rasqal_ext::documents
