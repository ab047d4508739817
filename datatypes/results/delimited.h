#pragma once

#include <memory>

#include "datatypes/results/text_writer.h"

namespace rasqal_ext {

/// SPARQL 1.1 Query Results CSV and TSV Formats. A boolean is a column named `boolean`.
std::unique_ptr<RowWriter> new_csv_writer(TextSink sink);
std::unique_ptr<RowWriter> new_tsv_writer(TextSink sink);

}  // namespace rasqal_ext
