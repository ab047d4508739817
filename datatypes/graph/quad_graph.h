#pragma once

#include <memory>
#include <utility>
#include <vector>

#include "datatypes/graph/quad_set.h"

namespace rasqal_ext {

/// One context of a dataset in memory, or their union: a dt:graph whose CONSTRUCT had GRAPH.
class QuadGraph final : public Graph {
 public:
  QuadGraph(std::shared_ptr<QuadSet> quads, TermId context) : quads_(std::move(quads)), context_(context) {}

  const std::shared_ptr<QuadSet>& quads() const { return quads_; }
  TermId context() const { return context_; }

  /// The sink may change the graph, but not the copy that is read.
  bool match(const Triple& pattern, TripleSink sink) override {
    return TripleSet(quads_->graph(context_)).match(pattern, sink);
  }
  double estimate(const Triple& pattern, unsigned also_bound) override {
    return quads_->graph(context_).estimate(pattern, also_bound);
  }
  std::size_t size() override { return quads_->graph(context_).size(); }
  void insert_all(std::vector<Triple> triples) override {
    quads_->insert(context_ == every_context ? no_context : context_, std::move(triples));
  }
  void erase_all(std::vector<Triple> triples) override { quads_->erase(context_, std::move(triples)); }

 private:
  std::shared_ptr<QuadSet> quads_;
  TermId context_;
};

}  // namespace rasqal_ext
