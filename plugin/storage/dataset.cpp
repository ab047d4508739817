#include "plugin/storage/dataset.h"

#include <algorithm>
#include <utility>

#include "datatypes/graph/indexed_graph.h"
#include "datatypes/graph/quad_graph.h"

namespace rasqal_ext::storage {
namespace {

/// The union of two graphs, without a copy. Insertions go to the first.
class MergedGraph final : public Graph {
 public:
  MergedGraph(std::shared_ptr<Graph> first, std::shared_ptr<Graph> second)
      : first_(std::move(first)), second_(std::move(second)) {}

  bool match(const Triple& pattern, TripleSink sink) override {
    return first_->match(pattern, sink) && second_->for_each(pattern, [&](const Triple& triple) {
      return first_->has_match(triple) || sink({&triple, 1});
    });
  }
  double estimate(const Triple& pattern, unsigned also_bound) override {
    return first_->estimate(pattern, also_bound) + second_->estimate(pattern, also_bound);
  }
  void insert_all(std::vector<Triple> triples) override { first_->insert_all(std::move(triples)); }
  bool insert(const Triple& triple) override { return first_->insert(triple); }
  void erase_all(std::vector<Triple> triples) override {
    first_->erase_all(triples);
    second_->erase_all(std::move(triples));
  }
  std::size_t size() override { return triples_of(*this).size(); }
  const Graph& first() const { return *first_; }
  const Graph& last() const { return *second_; }
  const Graph& part_with(const Triple& triple) const {
    return first_->has_match(triple) ? *first_ : *second_;
  }

 private:
  std::shared_ptr<Graph> first_;
  std::shared_ptr<Graph> second_;
};

}  // namespace

std::optional<std::vector<TermId>> stored_contexts(const Graph& graph) {
  std::vector<TermId> contexts;
  for (const Graph* rest = &graph; rest != nullptr;) {
    const auto* merged = dynamic_cast<const MergedGraph*>(rest);
    const std::optional<TermId> context = Session::context_of(merged != nullptr ? merged->last() : *rest);
    if (!context) return std::nullopt;
    contexts.push_back(*context);
    rest = merged != nullptr ? &merged->first() : nullptr;
  }
  return contexts;
}

const Graph& part_holding(const Graph& graph, const Triple& triple) {
  const Graph* part = &graph;
  while (const auto* merged = dynamic_cast<const MergedGraph*>(part)) part = &merged->part_with(triple);
  return *part;
}

Dataset::Dataset() : default_graph_(std::make_shared<IndexedGraph>()), default_is_placeholder_(true) {}

Dataset::Dataset(Session& session)
    : default_graph_(session.graph(session.default_context())), session_(&session) {}

Dataset::Dataset(std::shared_ptr<Graph> graph) : default_graph_(std::move(graph)) {
  const auto* all = dynamic_cast<const QuadGraph*>(default_graph_.get());
  if (all == nullptr || all->context() != every_context) return;
  for (const TermId name : all->quads()->contexts()) {
    if (name != no_context) listed_.set(name, std::make_shared<QuadGraph>(all->quads(), name));
  }
}

std::shared_ptr<Graph> Dataset::named(TermId name) const {
  if (const std::shared_ptr<Graph>* listed = listed_.find(name)) return *listed;
  return session_ != nullptr && session_->state().has_context(name) ? session_->graph(name) : nullptr;
}

std::vector<TermId> Dataset::names() const {
  std::vector<TermId> names;
  if (session_ != nullptr) names = session_->state().contexts();
  std::erase_if(names, [&](TermId name) { return has_added(name); });
  listed_.for_each([&](TermId name, const std::shared_ptr<Graph>&) {
    names.push_back(name);
    return true;
  });
  if (!listed_.empty()) std::ranges::sort(names);
  return names;
}

std::optional<std::vector<TermId>> Dataset::listed_contexts() const {
  if (session_ != nullptr) return std::nullopt;
  std::vector<TermId> all = names();
  const auto is_stored = [&](TermId name) { return Session::context_of(*named(name)) == name; };
  return std::ranges::all_of(all, is_stored) ? std::optional(std::move(all)) : std::nullopt;
}

TermId Dataset::name_of_added(const Graph& graph) const {
  TermId found = no_context;
  listed_.for_each([&](TermId name, const std::shared_ptr<Graph>& added) {
    if (added.get() == &graph) found = name;
    return found == no_context;
  });
  return found;
}

void Dataset::merge_into_default(std::shared_ptr<Graph> graph) {
  if (std::exchange(default_is_placeholder_, false)) {
    default_graph_ = std::move(graph);
  } else if (graph != default_graph_) {
    default_graph_ = std::make_shared<MergedGraph>(default_graph_, std::move(graph));
  }
}

void Dataset::add_named(TermId name, std::shared_ptr<Graph> graph) {
  const std::shared_ptr<Graph> known = named(name);
  listed_.set(name, known && known != graph ? std::make_shared<MergedGraph>(known, std::move(graph))
                                            : std::move(graph));
}

}  // namespace rasqal_ext::storage
