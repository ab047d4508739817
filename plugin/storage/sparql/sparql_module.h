#pragma once

#include <redland.h>

namespace rasqal_ext::storage::sparql {

/// SparqlStore as the Redland storage `sparql`.
void register_storage(librdf_world* world);

}  // namespace rasqal_ext::storage::sparql
