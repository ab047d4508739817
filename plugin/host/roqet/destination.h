#pragma once

#include <rasqal.h>

#include <string>

/// Where roqet-ext's result goes, and in which format: to a terminal, or to the file of `-o`.
namespace rasqal_ext::host::roqet {

enum class Shape { Rows, Boolean, Graph, Text };

/// Once the options are read, so that a file that cannot be written is refused before anything runs.
void open_destination();
/// That of `-r`, or else the one that suits the destination. Empty for roqet's default.
std::string format_of_destination();
/// Throws if the format of `-o` is unknown, or cannot hold such a result.
void require_fitting_format(rasqal_world* world, Shape shape);
/// From here on, `stdout` is the destination.
void begin_output();
/// After all of the result has been flushed.
void commit_output();

}  // namespace rasqal_ext::host::roqet
