#pragma once

#include <string>

namespace rasqal_ext::documents::http {

/// The bearer token for an origin: `given`, or else what RASQAL_EXT_TOKENS has for it. Empty if there is
/// none. Throws a Failure for one that cannot stand in a header.
std::string token_for(const std::string& origin, const std::string& given);

}  // namespace rasqal_ext::documents::http
