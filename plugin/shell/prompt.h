#pragma once

#include "plugin/shell/input.h"
#include "plugin/shell/session.h"

namespace rasqal_ext::shell {

/// Gathers lines into requests and commands, and runs them until the input ends. False if any has failed.
bool run_prompt(Session& session, Input& input);

}  // namespace rasqal_ext::shell
