#pragma once

#include <cstddef>
#include <memory>

#include "datatypes/iri.h"
#include "datatypes/results/text_writer.h"

/// Results for people to read.
namespace rasqal_ext::documents {

/// A table with prefixed names and bare numbers, no wider than `width` columns unless that is 0.
std::unique_ptr<RowWriter> new_terminal_table(TextSink sink, Prefixes prefixes, std::size_t width);

/// Shows the characters that would steer a terminal as escapes, but for tabs and line ends.
/// A piece that ends in CR or within a character waits for the next, so end the text with a newline.
TextSink escaping_controls(TextSink sink);

}  // namespace rasqal_ext::documents
