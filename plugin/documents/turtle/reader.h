#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "plugin/documents/quad_builder.h"
#include "plugin/documents/turtle/lexer.h"

namespace rasqal_ext::documents::turtle {

struct SkippedLines {
  static constexpr std::size_t most_reported = 5;

  std::uint64_t count = 0;
  std::vector<Failure> first_few;
};

/// Reads Turtle, TriG, N-Triples or N-Quads. Only for the last two may `skipped` be other than null:
/// they then skip their bad lines.
void read(ByteSource source, Dialect dialect, std::string base_iri, QuadBuilder& builder,
          SkippedLines* skipped, Place start = {1, 1});
/// The same, but quicker, for whole lines of the last two.
void read_lines(const std::string& text, Dialect dialect, QuadBuilder& builder, SkippedLines* skipped);

}  // namespace rasqal_ext::documents::turtle
