#pragma once

#include <functional>
#include <string>
#include <vector>

#include "datatypes/graph/dictionary.h"
#include "datatypes/graph/quad_set.h"
#include "plugin/documents/documents.h"

namespace rasqal_ext::documents {

struct ReadOptions {
  std::string syntax;        ///< a parser of Raptor's; empty to tell by the document
  std::string blank_prefix;  ///< keeps this document's blank nodes apart from all others
  std::function<void(std::uint64_t bytes_read)> progress;
};

/// All of the document, or a Failure with its IRI and the line.
Quads read_rdf(redland::PrivateWorld& private_world, Document document, Dictionary& terms,
               const ReadOptions& options);

/// The triples of all the graphs together.
std::vector<Triple> flattened(Quads quads);

}  // namespace rasqal_ext::documents
