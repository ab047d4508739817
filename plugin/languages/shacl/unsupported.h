#pragma once

#include "plugin/languages/shacl/shapes_graph.h"

/// Naming what a shapes graph asks for in vain.
namespace rasqal_ext::languages::shacl {

/// A warning for each feature of SHACL's extensions and for each import. An entailment regime is a Failure.
void report_unsupported_features(ShapesGraph& graph);
/// A warning for each property in `sh:` that means nothing on a shape, such as a mistyped one.
void report_unknown_properties(ShapesGraph& graph, TermId shape, const Terms& parameters_and_targets);

}  // namespace rasqal_ext::languages::shacl
