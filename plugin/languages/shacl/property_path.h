#pragma once

#include "plugin/languages/shacl/shapes_graph.h"

/// Between SHACL's paths, which are RDF, and SPARQL's.
namespace rasqal_ext::languages::shacl {

/// Refuses the shape if its path is ill-formed.
syntax::Path read_path(ShapesGraph& graph, TermId shape, TermId path);

/// In SPARQL's syntax.
std::string path_text(const syntax::Path& path, absl::FunctionRef<std::string(const Value& iri)> spell);

/// Where a graph is written.
struct TripleWriter {
  absl::FunctionRef<Value()> new_blank;
  absl::FunctionRef<void(const Value&, const Value&, const Value&)> add;
};

/// Gives the path's node. Each call makes blank nodes of its own.
Value write_path(const syntax::Path& path, const TripleWriter& writer);

}  // namespace rasqal_ext::languages::shacl
