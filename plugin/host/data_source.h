#pragma once

#include <memory>

#include "plugin/engine/execution.h"
#include "plugin/host/query.h"

namespace rasqal_ext::host {

enum class DataOrigin {
  Files,          ///< the query's data graphs
  Model,          ///< the model on which librdf runs the query
  Store,          ///< RASQAL_EXT_STORE, beside the query's data graphs
  TriplesSource,  ///< the application's own
};

DataOrigin data_origin(rasqal_query* query, const Settings& settings);

/// The data of one run of a query.
class DataSource {
 public:
  /// Opens the store, or loads the files.
  DataSource(rasqal_query* query, DataOrigin origin);

  const std::shared_ptr<storage::Store>& store() const { return store_; }
  TermId default_context() const;
  engine::FromClause from_clause() const;
  /// Data graphs that are given with a persistent store are read beside it, not into it.
  void add_files_beside_store(engine::Execution& execution);

 private:
  Quads read_data_graphs(Dictionary& terms, const std::string& blank_prefix);

  rasqal_query* query_;
  QueryState& state_;
  DataOrigin origin_;
  std::shared_ptr<storage::Store> store_;
};

}  // namespace rasqal_ext::host
