#pragma once

#include <absl/container/inlined_vector.h>

#include <functional>
#include <memory>

#include "datatypes/graph/dictionary.h"
#include "ldscript/syntax/syntax.h"
#include "plugin/algebra/extensions.h"

namespace rasqal_ext::engine {

struct PathOptions {
  /// A path of no steps joins a term to itself even when the graph lacks the term. SPARQL asks for
  /// this when one end is a constant.
  bool has_constant_end = false;
  /// A third argument is bound to the triples passed: a shortest way, where there is a choice.
  bool binds_trail = false;
};

/// A property path, as a table function of its start and its end. A negated set without members
/// follows any predicate.
std::shared_ptr<const algebra::TableFunction> path_function(syntax::Path path, PathOptions options);

using Nodes = absl::InlinedVector<TermId, 8>;
/// The nodes that a path leads to from one node, each once.
using PathEnds = std::function<Nodes(Graph& graph, TermId from)>;
/// Unlike a pattern, it does not count the ways to a node, so it takes no longer where there are many.
PathEnds path_ends(const syntax::Path& path, Dictionary& terms);

}  // namespace rasqal_ext::engine
