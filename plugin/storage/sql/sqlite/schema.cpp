#include "plugin/storage/sql/sqlite/schema.h"

#include <absl/strings/ascii.h>
#include <absl/strings/str_cat.h>

#include <array>
#include <map>

#include "plugin/storage/sql/sqlite/query.h"
#include "plugin/storage/store.h"

namespace rasqal_ext::storage::sql {
namespace {

struct Definition {
  const char* kind;
  const char* name;
  const char* body;
  const char* condition = nullptr;

  std::string sql() const {
    return absl::StrCat("CREATE ", kind, " ", name, " ", body,
                        condition != nullptr ? absl::StrCat(" WHERE ", condition) : "");
  }
};

constexpr auto tables = std::to_array<Definition>({
    {"TABLE", "uris", "(id INTEGER PRIMARY KEY, uri TEXT)"},
    {"TABLE", "blanks", "(id INTEGER PRIMARY KEY, blank TEXT)"},
    {"TABLE", "literals", "(id INTEGER PRIMARY KEY, text TEXT, language TEXT, datatype INTEGER)"},
    {"TABLE", "triples",
     "(subjectUri INTEGER, subjectBlank INTEGER, predicateUri INTEGER, objectUri INTEGER,"
     " objectBlank INTEGER, objectLiteral INTEGER, contextUri INTEGER)"},
});

/// In the order of SqliteSchema::Index. Only a query that repeats a condition such as `objectUri >= 0` can
/// use that index. Stock Redland's would otherwise take it for whole triples, and read all of one class.
constexpr std::array<Definition, SqliteSchema::IndexCount> indexes{{
    {"INDEX", "spindex", "ON triples (subjectUri, subjectBlank, predicateUri)"},
    // For stock Redland, whose lookups of a blank subject cannot use `spindex`.
    {"INDEX", "blank_subject", "ON triples (subjectBlank, predicateUri)", "subjectBlank IS NOT NULL"},
    // It has every column, so a predicate is read without the table.
    {"INDEX", "by_predicate",
     "ON triples (predicateUri, subjectUri, subjectBlank, objectUri, objectBlank, objectLiteral, contextUri)",
     "predicateUri >= 0"},
    {"INDEX", "by_uri_object", "ON triples (objectUri, predicateUri)", "objectUri >= 0"},
    {"INDEX", "by_blank_object", "ON triples (objectBlank, predicateUri)", "objectBlank >= 0"},
    {"INDEX", "by_literal_object", "ON triples (objectLiteral, predicateUri)", "objectLiteral >= 0"},
    {"INDEX", "by_context", "ON triples (contextUri)", "contextUri >= 0"},
    {"UNIQUE INDEX", "unique_uri", "ON uris (uri)"},
    {"UNIQUE INDEX", "unique_blank", "ON blanks (blank)"},
    {"UNIQUE INDEX", "unique_literal", "ON literals (text, ifnull(language, 0), ifnull(datatype, 0))"},
    {"INDEX", "unusual_tag", "ON literals (language)", SqliteSchema::has_unusual_tag},
    {"INDEX", "uriindex", "ON uris (uri)"},
    {"INDEX", "blank_label", "ON blanks (blank)"},
    {"INDEX", "literal_text", "ON literals (text)"},
}};

std::string without_layout(std::string sql) {
  std::erase_if(sql, absl::ascii_isspace);
  absl::AsciiStrToLower(&sql);
  return sql;
}

/// False if it fails with that code.
bool run_unless(int excused, sqlite3* database, const std::string& sql) {
  SqliteQuery query(database, sql);
  try {
    query.step();
    return true;
  } catch (const StoreFailure&) {
    if (sqlite3_extended_errcode(database) != excused) throw;
    return false;
  }
}

}  // namespace

SqliteSchema::SqliteSchema(sqlite3* database) {
  std::map<std::string, std::string> found;
  for (SqliteQuery query(database, "SELECT lower(name), sql FROM sqlite_master"); query.step();)
    found[query.text(0)] = without_layout(query.text(1));
  for (const Definition& table : tables) {
    if (!found.contains(table.name)) fail("sqlite", absl::StrCat("no such table: ", table.name));
    is_known_ &= found[table.name] == without_layout(table.sql());
  }
  for (std::size_t index = 0; index < indexes.size(); ++index) {
    taken_names_[index] = found.contains(indexes[index].name);
    indexes_[index] = found[indexes[index].name] == without_layout(indexes[index].sql());
  }
}

void SqliteSchema::create(sqlite3* database) {
  for (const Definition& table : tables) SqliteQuery(database, table.sql()).step();
  SqliteSchema(database).add_missing_indexes(database);
}

void SqliteSchema::drop_slow_indexes(sqlite3* database) {
  for (const Index index : {Predicates, IriObjects, BlankObjects, LiteralObjects}) {
    if (has(index) && run_unless(SQLITE_LOCKED, database, absl::StrCat("DROP INDEX ", indexes[index].name)))
      indexes_[index] = taken_names_[index] = false;
  }
}

void SqliteSchema::add_missing_indexes(sqlite3* database) const {
  for (std::size_t index = 0; index < Iris; ++index) {
    if (!taken_names_[index]) run_unless(SQLITE_CONSTRAINT_UNIQUE, database, indexes[index].sql());
  }
}

}  // namespace rasqal_ext::storage::sql
