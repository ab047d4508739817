#pragma once

#include <absl/container/flat_hash_map.h>

#include <memory>
#include <vector>

#include "datatypes/graph/indexed_graph.h"
#include "plugin/storage/store.h"

namespace rasqal_ext::storage {

/// An IndexedGraph for each context, in memory.
class IndexedStore final : public Store {
 public:
  explicit IndexedStore(bool records_empty_graphs) : records_empty_graphs_(records_empty_graphs) {}

  Dictionary& terms() override { return terms_; }
  bool match(TermId context, const Triple& pattern, TripleSink sink) override;
  double estimate(TermId context, const Triple& pattern, unsigned also_bound) override;
  std::size_t size(TermId context) override;
  std::vector<TermId> contexts() override;
  bool has_context(TermId name) override;
  std::vector<TermId> contexts_of(const Triple& triple) override;
  bool insert(TermId context, const Triple& triple) override;
  bool erase(TermId context, const Triple& triple) override;
  bool records_empty_graphs() const override { return records_empty_graphs_; }
  void create_context(TermId name) override;
  void drop_context(TermId emptied) override;

  void insert_all(TermId context, std::vector<Triple> triples);

 private:
  /// A dropped graph stays, unlisted, because a query may still be reading it.
  struct Named {
    std::unique_ptr<IndexedGraph> graph = std::make_unique<IndexedGraph>();
    bool listed = true;
  };

  IndexedGraph* find(TermId context);
  IndexedGraph& graph_to_fill(TermId context);
  bool exists(const Named& named) const;

  Dictionary terms_;
  IndexedGraph unnamed_;
  absl::flat_hash_map<TermId, Named> named_;
  /// Made when first asked for, and kept up to date from then on.
  std::unique_ptr<IndexedGraph> union_;
  bool records_empty_graphs_;
};

}  // namespace rasqal_ext::storage
