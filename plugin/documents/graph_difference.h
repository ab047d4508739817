#pragma once

#include <optional>
#include <string>
#include <vector>

#include "datatypes/graph/dictionary.h"

namespace rasqal_ext::documents {

/// A statement that only one of the graphs has, the first if possible. Blank nodes are counted, not matched.
std::optional<std::string> difference(Dictionary& terms, std::vector<Triple> first,
                                      std::vector<Triple> second);

}  // namespace rasqal_ext::documents
