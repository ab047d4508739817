#pragma once

#include <redland.h>

#include <memory>
#include <string>

#include "plugin/documents/rdf_writer.h"
#include "plugin/host/world.h"

/// Graph results with all that Rasqal's and librdf's own calls lose: named graphs, U+0000 in a literal, and
/// the spelling of a boolean.
namespace rasqal_ext::host {

/// In place of rasqal_query_results_get_triple.
raptor_statement* current_statement(rasqal_query_results* results) noexcept;

/// In place of librdf_query_results_as_stream.
librdf_stream* as_stream(librdf_query_results* results) noexcept;

/// Those of the query, of its data, and then `more`.
Prefixes prefixes_of(rasqal_query_results* results, const Prefixes& more);

/// Writes a result of any engine as RDF, with the prefixes of its query and its data.
class RdfOutput {
 public:
  /// Make it before the first statement is taken.
  RdfOutput(rasqal_query_results* results, const std::string& syntax, TextSink sink,
            const Prefixes& more = {});

  documents::RdfWriter& writer() { return writer_; }
  void write(const raptor_statement& statement);

 private:
  std::shared_ptr<World> world_;
  documents::RdfWriter writer_;
};

}  // namespace rasqal_ext::host
