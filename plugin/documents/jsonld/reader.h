#pragma once

#include <string_view>

#include "plugin/documents/jsonld/read_options.h"
#include "plugin/documents/quad_builder.h"

namespace rasqal_ext::documents::jsonld {

/// The algorithm Deserialize JSON-LD to RDF, on a whole text.
void read(std::string_view text, const ReadOptions& options, QuadBuilder& builder);

}  // namespace rasqal_ext::documents::jsonld
