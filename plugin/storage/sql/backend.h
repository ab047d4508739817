#pragma once

#include "plugin/storage/model/store_address.h"
#include "plugin/storage/sql/sql_access.h"
#include "plugin/storage/sql/stored_term.h"

namespace rasqal_ext::storage::sql {

/// What one kind of SQL store adds to its row of traits.
struct Backend {
  std::unique_ptr<Connection> (*connect)(librdf_storage*, Spellings&);
  std::unique_ptr<SqlAccess> (*access)(librdf_model*, const StoreTraits&);
  /// If not, the model is read and changed through librdf's calls.
  bool (*has_known_schema)(librdf_storage*) = nullptr;
  /// For `--store`: whether the store exists, after creating it if that is allowed. It empties nothing.
  bool (*prepare)(StoreAddress&, bool may_create) = nullptr;
  /// Why it cannot hold a term; null if it can.
  const char* (*refusal)(const Value& term, bool is_context);
  /// Replaces the methods of Redland's that would crash the application.
  void (*repair)(librdf_storage_factory&) = nullptr;
  /// Whether `connect` joins the application's transaction. If not, an update in one is refused.
  bool joins_transactions = false;
  /// Whether its contexts are shared with other models, and so no part of its default graph.
  bool shares_contexts = false;
  /// Whether Redland's own calls may store a typed literal in another form.
  bool rewrites_literals = false;
};

extern const Backend sqlite, postgresql, mysql, virtuoso;

}  // namespace rasqal_ext::storage::sql
