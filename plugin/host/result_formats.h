#pragma once

#include <rasqal.h>

#include "datatypes/results/row_writer.h"

namespace rasqal_ext::host {

/// Replaces the writers that Rasqal gets wrong, and adds one for each RDF syntax that it lacks.
void register_result_formats(rasqal_world* world);

/// Rows or a boolean, with their values. False if the query has failed, and has said why.
bool write_rows(rasqal_query_results* results, RowWriter& writer);

}  // namespace rasqal_ext::host
