#pragma once

#include <rasqal.h>

/// A Run as Rasqal's results.
namespace rasqal_ext::host {

/// In place of rasqal_query_execute.
rasqal_query_results* execute(rasqal_query* query) noexcept;

/// In place of rasqal_query_results_get_binding_name, which knows no names without a row.
const unsigned char* column_name(rasqal_query_results* results, int column) noexcept;

}  // namespace rasqal_ext::host
