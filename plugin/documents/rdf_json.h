#pragma once

#include <string>

#include "plugin/documents/byte_source.h"
#include "plugin/documents/quad_builder.h"

namespace rasqal_ext::documents {

/// Streams RDF/JSON, by subject or as Raptor's list of triples.
void read_rdf_json(Lookahead& text, const std::string& base_iri, QuadBuilder& builder);

}  // namespace rasqal_ext::documents
