#include "plugin/storage/dataset.h"

#include <utility>

#include "datatypes/graph/indexed_graph.h"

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
  bool insert(const Triple& triple) override { return first_->insert(triple); }
  bool erase(const Triple& triple) override {
    const bool from_first = first_->erase(triple);
    return second_->erase(triple) || from_first;
  }
  std::size_t size() override { return triples_of(*this).size(); }

 private:
  std::shared_ptr<Graph> first_;
  std::shared_ptr<Graph> second_;
};

}  // namespace

Dataset::Dataset() : default_graph_(std::make_shared<IndexedGraph>()), default_is_placeholder_(true) {}

Dataset::Dataset(Session& session)
    : default_graph_(session.graph(session.default_context())), session_(&session) {}

std::shared_ptr<Graph> Dataset::named(TermId name) const {
  if (const auto found = listed_.find(name); found != listed_.end()) return found->second;
  return session_ != nullptr && session_->store().has_context(name) ? session_->graph(name) : nullptr;
}

std::vector<TermId> Dataset::names() const {
  std::vector<TermId> names;
  if (session_ != nullptr) names = session_->store().contexts();
  std::erase_if(names, [&](TermId name) { return listed_.contains(name); });
  for (const auto& [name, graph] : listed_) names.push_back(name);
  return names;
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
  listed_[name] =
      known && known != graph ? std::make_shared<MergedGraph>(known, std::move(graph)) : std::move(graph);
}

}  // namespace rasqal_ext::storage
