#pragma once

#include "plugin/documents/turtle/reader.h"

namespace rasqal_ext::documents::turtle {

/// As `read`, for N-Triples and N-Quads, whose lines other threads can parse. Only this thread calls the
/// source and the builder, in an order that does not depend on the number of threads.
void read_in_pieces(const ByteSource& source, Dialect dialect, QuadBuilder& builder, SkippedLines* skipped);

}  // namespace rasqal_ext::documents::turtle
