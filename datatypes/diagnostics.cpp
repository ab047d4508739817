#include "datatypes/diagnostics.h"

#include <cstdio>

namespace rasqal_ext {

const DiagnosticSink*& diagnostic_sink() {
  thread_local const DiagnosticSink* sink = nullptr;
  return sink;
}

void print_diagnostic(std::string_view text) {
  if (const DiagnosticSink* sink = diagnostic_sink()) return (*sink)(text);
  std::fwrite(text.data(), 1, text.size(), stderr);
}

}  // namespace rasqal_ext
