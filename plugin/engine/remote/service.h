#pragma once

#include <memory>

#include "plugin/engine/remote/gathering.h"

namespace rasqal_ext::engine {

/// SERVICE. The values of `keys` are sent along. Under SILENT a failure gives one solution that binds
/// nothing. If it `explains`, each request is printed.
std::unique_ptr<RemoteJoin> join_service(const algebra::Remote& service, Slot endpoint, Slots keys,
                                         bool explains);

}  // namespace rasqal_ext::engine
