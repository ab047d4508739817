#pragma once

#include <memory>

#include "plugin/documents/syntax_writer.h"

namespace rasqal_ext::documents::turtle {

/// Turtle, and TriG where there are named graphs. The options must outlive the writer.
std::unique_ptr<SyntaxWriter> new_writer(const WriteOptions& options);

}  // namespace rasqal_ext::documents::turtle
