#pragma once

#include <absl/functional/function_ref.h>

#include <span>

#include "datatypes/value.h"
#include "plugin/documents/sparql/protocol.h"

namespace rasqal_ext::storage {

/// The SPARQL service behind one snapshot. The snapshot's `no_context` is `graph`, or else the service's
/// default graph, and its other contexts are the service's named graphs.
class Endpoint {
 public:
  virtual ~Endpoint() = default;

  /// The one graph to which the store is confined. Unbound if it is the whole service.
  virtual const Value& graph() const = 0;
  /// Whether the service is trusted only with joins of triple patterns.
  virtual bool takes_only_joins() const = 0;

  /// Sends the query as it is, and gives each row as it arrives. Re-entrant. False when the sink stopped it.
  /// Throws a StoreFailure, which may be a QueryDeclined, or a documents::CutShort.
  virtual bool select(const documents::SelectQuery& query,
                      absl::FunctionRef<bool(std::span<const Value>)> sink) = 0;

  /// Whether the term is a blank node of one of its replies. No query can name it.
  virtual bool has_given(const Value& term) const = 0;
  /// Whether blank nodes came in several replies, so that two of them may be one node.
  virtual bool may_have_split_blanks() const = 0;

  /// From now on, each request is printed on standard error.
  virtual void explain() = 0;
};

}  // namespace rasqal_ext::storage
