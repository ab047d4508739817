#pragma once

#include <memory>

#include "datatypes/results/text_writer.h"

namespace rasqal_ext {

/// Aligned columns of Turtle terms. It holds all the rows until it knows the widths.
std::unique_ptr<RowWriter> new_table_writer(TextSink sink);

}  // namespace rasqal_ext
