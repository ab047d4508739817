#pragma once

#include <memory>

#include "datatypes/results/text_writer.h"

namespace rasqal_ext {

/// SPARQL 1.1 Query Results JSON Format, with one line for each row.
std::unique_ptr<RowWriter> new_json_writer(TextSink sink);

}  // namespace rasqal_ext
