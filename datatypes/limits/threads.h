#pragma once

#include <absl/functional/function_ref.h>

namespace rasqal_ext {

/// How many threads the running query may use at once, its own included.
unsigned threads_allowed();

/// Calls `task(thread)` for each number below `count`, side by side, with 0 on this thread. All have ended
/// when it returns, so a host may fork whenever it has control.
///
/// Each has a share of the budget as its `current_budget()`, and may not start threads itself. Signals stay
/// with the host's threads. A task whose thread the system refuses runs here after the first, so none may
/// wait for another to start. What the lowest failing number threw is thrown again.
void run_together(unsigned count, absl::FunctionRef<void(unsigned thread)> task);

}  // namespace rasqal_ext
