#pragma once

#include <string>
#include <vector>

#include "plugin/languages/request.h"

namespace rasqal_ext::languages::sparql {

/// For each column, the patterns whose objects it may pass on unchanged.
std::vector<Origins> origins_of(const syntax::Query& query, const std::vector<std::string>& columns);

}  // namespace rasqal_ext::languages::sparql
