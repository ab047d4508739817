#pragma once

#include <redland.h>

#include <memory>

#include "plugin/storage/store.h"

/// Redland's streams and iterators over a snapshot, so the model may change while they are open.
namespace rasqal_ext::storage {

enum class ListingMethod {
  GraphByGraph,
  /// For snapshots that tell a triple's contexts without trying each one.
  ByTriple,
  /// The same, for those to which each lookup is a request: the whole listing is one lookup.
  AtOnce,
};

/// A null `pattern` stands for any statement, and a null `context` for all of them.
librdf_stream* new_statement_stream(librdf_storage* storage, std::shared_ptr<const Snapshot> snapshot,
                                    const librdf_statement* pattern, const librdf_node* context,
                                    ListingMethod method);
librdf_iterator* new_context_iterator(librdf_storage* storage, std::shared_ptr<const Snapshot> snapshot);

/// False when it has a node that the snapshot lacks. A null node is `no_term`.
bool look_up(const Snapshot& snapshot, const librdf_node* node, TermId& id);
bool look_up(const Snapshot& snapshot, const librdf_statement* statement, Triple& pattern);

}  // namespace rasqal_ext::storage
