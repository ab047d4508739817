#pragma once

#include <absl/container/flat_hash_map.h>

#include <map>
#include <memory>
#include <optional>

#include "plugin/storage/sparql/remote_graph.h"
#include "plugin/storage/store.h"

namespace rasqal_ext::storage::sparql {

/// What one request has seen of the service. The protocol has no snapshots, so each lookup shows the state at
/// the time when it is first made.
class SparqlSnapshot final : public Snapshot {
 public:
  explicit SparqlSnapshot(std::shared_ptr<Service> service) : conversation_(std::move(service)) {}

  const StoredTerms& terms() const override { return conversation_.terms(); }
  Conversation* endpoint() const override { return &conversation_; }
  bool match(TermId context, const Triple& pattern, TripleSink sink) const override;
  double estimate(TermId context, const Triple& pattern, unsigned also_bound) const override;
  /// In `every_context`, a triple counts once for each of its contexts.
  std::size_t size(TermId context) const override;
  std::vector<TermId> contexts() const override;
  bool has_context(TermId name) const override;
  /// `no_context` only for a triple that no named graph has, since the default graph may be their union.
  std::vector<TermId> contexts_of(const Triple& triple) const override;

 private:
  std::vector<Triple> list(const Triple& pattern) const;

  mutable Conversation conversation_;
  mutable std::map<TermId, RemoteGraph> graphs_;
  mutable absl::flat_hash_map<TermId, std::size_t> sizes_;
  mutable std::optional<std::vector<TermId>> names_;
  mutable absl::flat_hash_map<TermId, bool> existence_;
  mutable absl::flat_hash_map<Triple, std::vector<TermId>> holders_;
};

}  // namespace rasqal_ext::storage::sparql
