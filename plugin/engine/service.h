#pragma once

#include <memory>

#include "plugin/engine/join_table.h"

namespace rasqal_ext::engine {

/// The answer of a SPARQL endpoint. Under SILENT a failure gives one
/// solution that binds nothing.
std::unique_ptr<JoinTable> ask_service(Execution& execution, const algebra::Remote& service,
                                       const Value& endpoint);

}  // namespace rasqal_ext::engine
