#pragma once

#include <rasqal-ext.h>

#include <string>
#include <vector>

#include "../c_calls.h"

/// A Redland application, for tests that use the plugin as programs do.
namespace host_test {

using c_calls::bytes;
using c_calls::Owned;

using Node = Owned<librdf_node, librdf_free_node>;
using Query = Owned<librdf_query, librdf_free_query>;
using Results = Owned<librdf_query_results, librdf_free_query_results>;
using Statement = Owned<librdf_statement, librdf_free_statement>;
using Stream = Owned<librdf_stream, librdf_free_stream>;
/// Each row is its terms with a space between them, and `-` for an unbound one.
using Rows = std::vector<std::string>;

/// A term in few characters: an IRI or literal without its quotes, tag, datatype and the `:` namespace.
std::string brief(const raptor_term* term);
/// Reads at most `most` rows, from where the results stand.
Rows take_rows(librdf_query_results* results, std::size_t most = SIZE_MAX);

/// A world with the plugin loaded, and one model.
class Application {
 public:
  explicit Application(const std::string& storage = "indexed", const std::string& name = "test",
                       const std::string& options = "");

  librdf_world* world() const { return world_.get(); }
  rasqal_world* rasqal() const { return librdf_world_get_rasqal(world()); }
  librdf_model* model() const { return model_.get(); }

  /// `:` is http://example.org/ in the data, in `iri` and in SPARQL and LDScript.
  void add_turtle(const std::string& turtle) const;
  Node iri(const std::string& local_name) const;
  Node literal(const std::string& text) const;
  Query query(const std::string& text, const std::string& language = "sparql") const;

  /// Null if the query fails.
  Results execute(const Query& query) const;
  /// These throw what was logged if the query fails. A boolean is one row, and so is each triple.
  Rows rows(const Query& query);
  Rows rows(const std::string& text, const std::string& language = "sparql");
  /// What a query that must fail logs.
  std::string failure(const std::string& text, const std::string& language = "sparql");
  /// The messages since the last call.
  std::string take_log();

 private:
  std::string log_;
  Owned<librdf_world, librdf_free_world> world_;
  Owned<librdf_storage, librdf_free_storage> storage_;
  Owned<librdf_model, librdf_free_model> model_;
};

}  // namespace host_test
