#include "datatypes/graph/indexed_graph.h"

namespace rasqal_ext {

bool IndexedGraph::match(const Triple& pattern, TripleSink sink) {
  if (triples_.is_layered() && triples_.repays_flattening(++layered_reads_)) {
    triples_.flatten();
    layered_reads_ = 0;
  }
  // The sink may change the graph, but not this copy.
  return TripleSet(triples_).match(pattern, sink);
}

}  // namespace rasqal_ext
