#pragma once

#include <absl/functional/function_ref.h>

#include "datatypes/graph/quad_sink.h"
#include "datatypes/limits/rights.h"
#include "plugin/host/settings.h"

namespace rasqal_ext::host::roqet {

/// `--load`, `--check` and `--backup`.
void run_store_tasks(const Settings& settings, const Rights& rights,
                     absl::FunctionRef<void(QuadSink&)> read_files);

}  // namespace rasqal_ext::host::roqet
