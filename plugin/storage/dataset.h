#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "datatypes/graph/graph.h"
#include "plugin/storage/session.h"

namespace rasqal_ext::storage {

/// The graphs that patterns see. It is cheap to copy, and two that are equal have the same graphs.
class Dataset {
 public:
  /// Without graphs.
  Dataset();
  /// The whole store.
  explicit Dataset(Session& session);
  /// A dt:graph, which may be the union of named graphs.
  explicit Dataset(std::shared_ptr<Graph> graph);

  bool operator==(const Dataset&) const = default;

  const std::shared_ptr<Graph>& default_graph() const { return default_graph_; }
  /// Null when there is no such graph.
  std::shared_ptr<Graph> named(TermId name) const;
  std::vector<TermId> names() const;
  bool has_added(TermId name) const { return listed_.find(name) != nullptr; }
  /// Whether its named graphs are all of a store's, and no others.
  bool has_only_the_stores_names() const { return session_ != nullptr && listed_.empty(); }
  /// Its named graphs, if it is a choice among a store's.
  std::optional<std::vector<TermId>> listed_contexts() const;
  /// The name under which a graph was added; `no_context` if it was not.
  TermId name_of_added(const Graph& graph) const;
  /// Null when the named graphs are not a store's.
  Session* session() const { return session_; }

  void set_default(std::shared_ptr<Graph> graph) { default_graph_ = std::move(graph); }
  void merge_into_default(std::shared_ptr<Graph> graph);
  void add_named(TermId name, std::shared_ptr<Graph> graph);

 private:
  std::shared_ptr<Graph> default_graph_;
  PersistentMap<std::shared_ptr<Graph>> listed_;
  Session* session_ = nullptr;
  bool default_is_placeholder_ = false;
};

/// The contexts that are merged in the graph, unless a part of it is not a store's.
std::optional<std::vector<TermId>> stored_contexts(const Graph& graph);
/// Of the graphs that a dataset has merged into one, the first that has the triple. Any other graph itself.
const Graph& part_holding(const Graph& graph, const Triple& triple);

}  // namespace rasqal_ext::storage
