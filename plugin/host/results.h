#pragma once

#include <rasqal.h>

/// A Run as Rasqal's results.
namespace rasqal_ext::host {

class Run;

/// Null for the results of another engine.
Run* run_of(rasqal_query_results* results) noexcept;

/// Stock Rasqal keeps all rows after ORDER BY or DISTINCT. Only a caller that may rewind needs that.
enum class Caller { ReadsOnce, MayRewind };

rasqal_query_results* execute_for(Caller caller, rasqal_query* query) noexcept;

/// In place of rasqal_query_execute.
template <Caller caller>
rasqal_query_results* execute(rasqal_query* query) noexcept {
  return execute_for(caller, query);
}

/// In place of rasqal_query_results_get_query, which would give a stand-in.
rasqal_query* query_of(rasqal_query_results* results) noexcept;

/// In place of rasqal_query_results_get_binding_name, which knows no names without a row.
const unsigned char* column_name(rasqal_query_results* results, int column) noexcept;

}  // namespace rasqal_ext::host
