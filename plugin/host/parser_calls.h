#pragma once

#include <vector>

#include "plugin/host/redirection.h"

namespace rasqal_ext::host {

/// librdf's parsers add statements one by one, and `mapped` would wait for the disk after each, and `sparql`
/// for the server. So a call that parses into such a model becomes one transaction.
std::vector<Redirection> parser_calls();

}  // namespace rasqal_ext::host
