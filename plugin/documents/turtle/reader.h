#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "plugin/documents/quad_builder.h"
#include "plugin/documents/turtle/lexer.h"

namespace rasqal_ext::documents::turtle {

struct SkippedLines {
  std::uint64_t count = 0;
  std::vector<Failure> first_few;
};

/// Reads Turtle, TriG, N-Triples or N-Quads. The last two skip their bad lines if `skipped` is not null.
void read(ByteSource source, Dialect dialect, std::string base_iri, QuadBuilder& builder,
          SkippedLines* skipped);

}  // namespace rasqal_ext::documents::turtle
