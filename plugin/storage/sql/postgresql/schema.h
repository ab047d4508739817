#pragma once

#include <bitset>

#include "plugin/storage/sql/postgresql/connection.h"

/// The tables of Redland's postgresql store.
namespace rasqal_ext::storage::sql::postgresql_schema {

/// Whether they are just as Redland makes them.
bool is_known(PostgresqlConnection& server);
/// As `Backend::prepare`.
bool prepare(PostgresqlConnection& server, const std::string& name, bool may_create);
/// Which columns of the model's table start an index.
std::bitset<4> indexed_columns(PostgresqlConnection& server);

/// How far one term may have several keys, in any of the database's models.
enum class Aliases {
  None,
  Spellings,  ///< such as "a"^^xsd:string and `@EN`
  Encodings,  ///< of rif:iri and rdf:PlainLiteral too, which stand for a term of another kind or text
};
Aliases aliases(PostgresqlConnection& server);

}  // namespace rasqal_ext::storage::sql::postgresql_schema
