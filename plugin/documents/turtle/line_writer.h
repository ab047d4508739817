#pragma once

#include <memory>

#include "plugin/documents/syntax_writer.h"

namespace rasqal_ext::documents::turtle {

/// N-Triples and N-Quads, as a stream. The options must outlive the writer.
std::unique_ptr<SyntaxWriter> new_line_writer(const WriteOptions& options);

}  // namespace rasqal_ext::documents::turtle
