#pragma once

#include <string>
#include <vector>

#include "plugin/host/redirection.h"

namespace rasqal_ext::host::roqet {

/// What roqet says as roqet-ext: it points to that command's help, and tells a terminal of an error once.
std::vector<Redirection> message_calls();

/// For an error that roqet's log does not hear of. `source` is an IRI, or empty.
void report_error(const std::string& source, const std::string& message);
/// For a warning that roqet must not count.
void report_warning(const std::string& message);
/// Even one that `-E` hides. Only roqet-ext counts them.
bool has_logged_error();

}  // namespace rasqal_ext::host::roqet
