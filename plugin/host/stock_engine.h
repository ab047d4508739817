#pragma once

#include "plugin/host/data_source.h"

/// When stock Rasqal's engine runs a query in one of the plugin's languages.
namespace rasqal_ext::host {

/// Before each run. Throws if only stock Rasqal could run the query, and it may not.
bool runs_on_stock(rasqal_query* query, DataOrigin origin);

}  // namespace rasqal_ext::host
