#pragma once

#include <string>
#include <string_view>

#include "plugin/documents/quad_builder.h"
#include "plugin/documents/text_reader.h"
#include "plugin/redland/private_world.h"

namespace rasqal_ext::documents::raptor {

/// Streams a text through the parser of that name, which may reach neither files nor the network.
void read(redland::PrivateWorld& private_world, std::string_view syntax, Text text,
          const std::string& base_iri, QuadBuilder& builder);

/// As stock Redland reads the file, faults and all.
void read_as_redland_does(redland::PrivateWorld& private_world, std::string_view syntax,
                          const std::string& iri, const std::string& base_iri, QuadBuilder& builder);

}  // namespace rasqal_ext::documents::raptor
