#pragma once

#include <functional>
#include <string_view>

namespace rasqal_ext {

using DiagnosticSink = std::function<void(std::string_view text)>;

/// Where this thread's plans, traces and printed lines go. Null for standard error.
const DiagnosticSink*& diagnostic_sink();
void print_diagnostic(std::string_view text);

}  // namespace rasqal_ext
