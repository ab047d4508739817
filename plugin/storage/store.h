#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "datatypes/failure.h"
#include "datatypes/graph/quad_sink.h"

namespace rasqal_ext::storage {

/// The store itself failed. SILENT does not hide this.
class StoreFailure : public Failure {
 public:
  using Failure::Failure;
};

[[noreturn]] inline void fail(std::string_view store_type, std::string_view reason) {
  throw StoreFailure("the " + std::string(store_type) + " store failed: " + std::string(reason));
}

inline constexpr std::string_view changed_since_read =
    "another program is changing it, or has changed it since this request began; try again";

class Delegate;
class Endpoint;
class StoredSpellings;

/// One state of a store: statements in contexts, as Redland sees them. Later changes do not show in it.
/// It may be asked about a query's own ids, which match nothing.
class Snapshot {
 public:
  virtual ~Snapshot() = default;

  virtual const StoredTerms& terms() const = 0;
  /// Null if the store keeps every term in its usual spelling.
  virtual const StoredSpellings* spellings() const { return nullptr; }
  /// Null if joins are better done by the engine.
  virtual Delegate* delegate() const { return nullptr; }
  /// Null unless the statements are behind a SPARQL service.
  virtual Endpoint* endpoint() const { return nullptr; }

  /// Whether reading all of a predicate costs a few nanoseconds a triple, and its size is known.
  virtual bool scans_quickly() const { return false; }
  /// The same state, for `thread` to read while thread 0 reads this one. Only thread 0 asks. It and its terms
  /// live as long as this one's. Null if the store has none to give.
  virtual const Snapshot* for_thread(unsigned /*thread*/) const { return nullptr; }

  /// As in Graph. `every_context` gives each triple once.
  virtual bool match(TermId context, const Triple& pattern, TripleSink sink) const = 0;
  /// The graph, if it lies in memory in one piece. Joins then spare several calls for each lookup.
  virtual const SortedTriples* sorted(TermId /*context*/) const { return nullptr; }
  virtual double estimate(TermId context, const Triple& pattern, unsigned also_bound) const = 0;
  virtual std::size_t size(TermId context) const;

  /// The names of the graphs, in order.
  virtual std::vector<TermId> contexts() const = 0;
  virtual bool has_context(TermId name) const = 0;
  /// The contexts that hold the triple, `no_context` included.
  virtual std::vector<TermId> contexts_of(const Triple& triple) const = 0;

  bool has_match(TermId context, const Triple& pattern) const {
    return !match(context, pattern, [](auto) { return false; });
  }
};

/// What a request does to a store: it erases, and then inserts. Either may name statements for which
/// that changes nothing.
struct Changes {
  TripleSet erased_everywhere;
  QuadSet erased;
  QuadSet inserted;
  /// For a store that records empty graphs: true for a graph that was created, false for a dropped one.
  PersistentMap<bool> graphs;

  bool empty() const {
    return erased_everywhere.empty() && erased.empty() && inserted.empty() && graphs.empty();
  }
  /// Whether a statement that the store has is gone afterwards.
  bool removes(TermId context, const Triple& triple) const {
    return (erased_everywhere.contains(triple) || erased.graph(context).contains(triple)) &&
           !inserted.graph(context).contains(triple);
  }
};

/// The right to change a store. Other writers wait while it lives.
class Writer {
 public:
  virtual ~Writer() = default;

  /// Both throw a Failure with the reason if the store cannot hold the term, or a graph of that name.
  virtual void require_storable(const Value& /*term*/) const {}
  virtual void require_context(const Value& /*name*/) const {}

  /// Takes statements that `commit` adds after the changes. The request never sees them, so they need no
  /// indexes in memory. Null if the store would gain nothing by that.
  virtual QuadSink* bulk_loader() { return nullptr; }

  /// For a store with an `endpoint`: `commit` sends this update ahead of the changes, in the same request.
  /// The request that gave it must read nothing more.
  virtual void begin_with(const std::string& /*update*/) {}

  /// Makes all of the changes and saves them, or throws and makes none. Their ids are those of `terms`,
  /// which extends the terms of `read`. It is called at most once.
  virtual void commit(const Changes& changes, const Dictionary& terms, const Snapshot& read) = 0;
};

/// A request takes one snapshot and at most one writer, and keeps the store alive longer than both.
/// An update takes the writer first. A script takes it at its first change, which may fail if another
/// process has written since the snapshot.
class Store {
 public:
  virtual ~Store() = default;

  virtual std::shared_ptr<const Snapshot> snapshot() = 0;
  virtual std::unique_ptr<Writer> begin() = 0;
  /// Redland's stores do not: there a graph is its statements.
  virtual bool records_empty_graphs() const { return false; }
  /// False if its named graphs are never part of its default graph.
  virtual bool has_union_graph() const { return true; }
  /// Whether it could have named graphs. A snapshot must have been taken.
  virtual bool holds_contexts() const { return true; }
  /// Reads all of it, and gives the number of its statements. Throws if it is damaged.
  virtual std::size_t check();
};

/// Counts each triple against the budget as a call into a store.
void for_each(const TripleSet& triples, absl::FunctionRef<void(const Triple&)> visit);

/// A triple counts once for each context.
std::size_t count_statements(const Snapshot& snapshot);

/// Those of one snapshot, as subject, predicate, object, and a context that may be unbound.
void for_each_statement(Store& store, absl::FunctionRef<void(const std::array<Value, 4>&)> visit);

inline std::size_t Snapshot::size(TermId context) const {
  std::size_t count = 0;
  match(context, {}, [&](std::span<const Triple> triples) {
    count += triples.size();
    return true;
  });
  return count;
}

}  // namespace rasqal_ext::storage
