#include "plugin/storage/indexed/indexed_store.h"

#include <algorithm>

namespace rasqal_ext::storage {

IndexedGraph* IndexedStore::find(TermId context) {
  if (context == no_context || (context == every_context && named_.empty())) return &unnamed_;
  if (context != every_context) {
    const auto found = named_.find(context);
    return found == named_.end() ? nullptr : found->second.graph.get();
  }
  if (union_) return union_.get();
  if (named_.size() == 1 && unnamed_.size() == 0) return named_.begin()->second.graph.get();
  std::vector<Triple> all = triples_of(unnamed_);
  for (const auto& [name, named] : named_) {
    const std::vector<Triple> triples = triples_of(*named.graph);
    all.insert(all.end(), triples.begin(), triples.end());
  }
  union_ = std::make_unique<IndexedGraph>(std::move(all));
  return union_.get();
}

bool IndexedStore::match(TermId context, const Triple& pattern, TripleSink sink) {
  IndexedGraph* graph = find(context);
  return graph == nullptr || graph->match(pattern, sink);
}

double IndexedStore::estimate(TermId context, const Triple& pattern, unsigned also_bound) {
  IndexedGraph* graph = find(context);
  return graph == nullptr ? 0 : graph->estimate(pattern, also_bound);
}

std::size_t IndexedStore::size(TermId context) {
  IndexedGraph* graph = find(context);
  return graph == nullptr ? 0 : graph->size();
}

bool IndexedStore::exists(const Named& named) const {
  return records_empty_graphs_ ? named.listed : named.graph->size() != 0;
}

std::vector<TermId> IndexedStore::contexts() {
  std::vector<TermId> names;
  for (const auto& [name, named] : named_) {
    if (exists(named)) names.push_back(name);
  }
  std::ranges::sort(names);
  return names;
}

bool IndexedStore::has_context(TermId name) {
  const auto found = named_.find(name);
  return found != named_.end() && exists(found->second);
}

std::vector<TermId> IndexedStore::contexts_of(const Triple& triple) {
  std::vector<TermId> holders;
  if (unnamed_.has_match(triple)) holders.push_back(no_context);
  for (const auto& [name, named] : named_) {
    if (named.graph->has_match(triple)) holders.push_back(name);
  }
  return holders;
}

IndexedGraph& IndexedStore::graph_to_fill(TermId context) {
  if (context == no_context) return unnamed_;
  terms_.keep(context);
  Named& named = named_[context];
  named.listed = true;
  return *named.graph;
}

void IndexedStore::create_context(TermId name) { graph_to_fill(name); }

void IndexedStore::drop_context(TermId emptied) {
  if (const auto found = named_.find(emptied); found != named_.end()) found->second.listed = false;
}

bool IndexedStore::insert(TermId context, const Triple& triple) {
  for (const TermId term : triple) terms_.keep(term);
  if (!graph_to_fill(context).insert(triple)) return false;
  if (union_) union_->insert(triple);
  return true;
}

bool IndexedStore::erase(TermId context, const Triple& triple) {
  IndexedGraph* graph = find(context);
  if (graph == nullptr || !graph->erase(triple)) return false;
  if (union_ && contexts_of(triple).empty()) union_->erase(triple);
  return true;
}

void IndexedStore::insert_all(TermId context, std::vector<Triple> triples) {
  for (const Triple& triple : triples) {
    for (const TermId term : triple) terms_.keep(term);
  }
  if (union_) union_->insert_all(triples);
  graph_to_fill(context).insert_all(std::move(triples));
}

}  // namespace rasqal_ext::storage
