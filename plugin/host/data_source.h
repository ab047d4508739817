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
  DataSource(rasqal_query* query, DataOrigin origin, const connection::RequestOptions& options);

  const std::shared_ptr<storage::Store>& store() const { return store_; }
  TermId default_context() const;
  engine::FromClause from_clause() const;
  /// Adds what is not in the store, such as the data graphs that are given beside a persistent one.
  void add_to(engine::Execution& execution);

 private:
  Quads read_data_graphs(Dictionary& terms, const std::string& blank_prefix);
  /// Gives the graph that each document's default graph went to.
  std::vector<TermId> read_data_graphs(QuadSink& sink, const std::string& blank_prefix);
  documents::Document open(const std::string& iri) const;

  rasqal_query* query_;
  QueryState& state_;
  DataOrigin origin_;
  const connection::RequestOptions& options_;
  bool has_only_named_graphs_ = false;
  std::shared_ptr<storage::Store> store_;
};

}  // namespace rasqal_ext::host
