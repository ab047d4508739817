#include "plugin/storage/sql/postgresql/schema.h"

#include <absl/strings/ascii.h>
#include <absl/strings/str_cat.h>

#include "datatypes/vocabulary.h"

namespace rasqal_ext::storage::sql::postgresql_schema {
namespace {

std::string is_encoding() {
  return absl::StrCat("(Datatype IN ('", ns::rif("iri"), "', '", ns::rdf("PlainLiteral"), "', '",
                      ns::rdf("text"), "'))");
}

std::string is_alias() {
  return absl::StrCat("Language <> lower(Language COLLATE \"C\") OR (Language <> '' AND Datatype <> '')",
                      " OR Datatype = '", ns::xsd("string"), "' OR ", is_encoding());
}

}  // namespace

bool is_known(PostgresqlConnection& server) {
  // COPY heeds neither rules nor policies, and the rows of several tables may share an address.
  const std::string columns = server.run(absl::StrCat(
      "SELECT string_agg(attname || ' ' || format_type(atttypid, atttypmod), ', ' ORDER BY place, attnum)"
      " FROM unnest(ARRAY['Resources', 'Bnodes', 'Literals', '",
      server.table(),
      "']) WITH ORDINALITY AS tables (name, place), LATERAL (SELECT attname, atttypid, atttypmod, attnum"
      " FROM pg_class JOIN pg_attribute ON attrelid = pg_class.oid WHERE pg_class.oid = to_regclass(name)"
      " AND relkind = 'r' AND NOT (relhasrules OR relrowsecurity OR relhassubclass)"
      " AND attnum > 0 AND NOT attisdropped OFFSET 0) AS columns"));
  return columns ==
         "id numeric(20,0), uri text, id numeric(20,0), name text,"
         " id numeric(20,0), value text, language text, datatype text,"
         " subject numeric(20,0), predicate numeric(20,0), object numeric(20,0), context numeric(20,0)";
}

bool prepare(PostgresqlConnection& server, const std::string& name, bool may_create) {
  const std::string key = server.model_key();
  const auto has_table = [&](const std::string& table) {
    return !server.run("SELECT to_regclass(?)", {&table, 1}).empty();
  };
  const auto exists = [&] {
    return has_table("Models") && !server.run("SELECT 1 FROM Models WHERE ID = " + key).empty();
  };
  if (exists()) return true;
  if (!may_create) return false;
  server.begin("BEGIN ISOLATION LEVEL READ COMMITTED",
               "SELECT pg_advisory_xact_lock(hashtext('rasqal-ext'))");
  const bool had_literals = has_table("Literals");
  for (const char* terms :
       {"Resources (URI text NOT NULL", "Bnodes (Name text NOT NULL", "Models (Name text NOT NULL",
        "Literals (Value text NOT NULL, Language text NOT NULL, Datatype text NOT NULL"}) {
    std::string definition = terms;
    definition.insert(definition.find('(') + 1, "ID numeric(20) PRIMARY KEY, ");
    server.run("CREATE TABLE IF NOT EXISTS " + definition + ")");
  }
  if (exists()) return true;
  if (!had_literals)
    server.run(absl::StrCat("CREATE INDEX ON Literals ((", is_encoding(), "::int)) WHERE ", is_alias()));
  server.run("CREATE TABLE " + server.table() +
             " (Subject numeric(20) NOT NULL, Predicate numeric(20) NOT NULL,"
             " Object numeric(20) NOT NULL, Context numeric(20) NOT NULL)");
  // Redland makes no index, so each of its lookups scans.
  for (const char* index : {"Subject, Predicate", "Predicate, Object", "Object, Subject", "Context"})
    server.run(absl::StrCat("CREATE INDEX ON ", server.table(), " (", index, ")"));
  server.run("INSERT INTO Models (ID, Name) VALUES (" + key + ", ?)", {&name, 1});
  server.commit({});
  return true;
}

std::bitset<4> indexed_columns(PostgresqlConnection& server) {
  std::bitset<4> indexed;
  server.run(absl::StrCat("SELECT attname FROM pg_index JOIN pg_attribute ON attrelid = indrelid",
                          " AND attnum = indkey[0] WHERE indisvalid AND indrelid = '", server.table(),
                          "'::regclass"),
             {}, [&](HashedConnection::Row row) {
               for (std::size_t column = 0; column < indexed.size(); ++column) {
                 if (row[0] == absl::AsciiStrToLower(HashedConnection::column_names[column]))
                   indexed.set(column);
               }
             });
  return indexed;
}

Aliases aliases(PostgresqlConnection& server) {
  const std::string worst =
      server.run(absl::StrCat("SELECT MAX(", is_encoding(), "::int) FROM Literals WHERE ", is_alias()));
  return worst.empty() ? Aliases::None : worst == "0" ? Aliases::Spellings : Aliases::Encodings;
}

}  // namespace rasqal_ext::storage::sql::postgresql_schema
