#include "datatypes/graph/quad_sink.h"

#include "datatypes/graph/huge_pages.h"

namespace rasqal_ext {

void QuadCollector::add(const Quad& quad) {
  std::vector<Triple>& triples = quads[quad.context];
  if (triples.size() == triples.capacity()) {
    std::vector<Triple> larger = vector_to_fill<Triple>(2 * triples.size());
    larger.assign(triples.begin(), triples.end());
    triples = std::move(larger);
  }
  triples.push_back(quad.triple);
}

}  // namespace rasqal_ext
