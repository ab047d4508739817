#pragma once

#include <string>
#include <vector>

#include "plugin/storage/sql/stored_term.h"

/// How the Virtuoso server spells terms.
namespace rasqal_ext::storage::sql::virtuoso_terms {

/// Of an IRI or a blank node.
std::string name_of(const Value& resource);
Value resource_named(std::string name);
/// As in Backend.
const char* refusal(const Value& term, bool is_context);

/// The four cells that `object_in` reads.
inline constexpr const char* object_cells =
    "__tag(rdf_box_data(__ro2sq(O))) * (1 - isiri_id(O)), __rdf_strsqlval(O), "
    "DB.DBA.RDF_LANGUAGE_OF_OBJ(__ro2sq(O), "
    "''),"
    " CAST(DB.DBA.RDF_DATATYPE_OF_OBJ(__ro2sq(O), '') AS VARCHAR)";
ReadTerm object_in(const std::vector<std::string>& row);

/// Takes and gives SQL. An object that still has its text would be put in the wrong place in the server's
/// indexes.
std::string as_key(const std::string& object);

}  // namespace rasqal_ext::storage::sql::virtuoso_terms
