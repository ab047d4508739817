#pragma once

#include <rasqal.h>

namespace rasqal_ext::host {

/// Replaces the writers that Rasqal gets wrong, and adds one for each RDF syntax that it lacks.
void register_result_formats(rasqal_world* world);

}  // namespace rasqal_ext::host
