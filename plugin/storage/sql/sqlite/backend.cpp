// Redland's sqlite store.
#include "plugin/storage/sql/backend.h"

#include <filesystem>

#include "plugin/storage/sql/sqlite/access.h"
#include "plugin/storage/sql/sqlite/connection.h"

namespace rasqal_ext::storage::sql {
namespace {

std::unique_ptr<Connection> connect_sqlite(librdf_storage* storage, Spellings& /*spellings*/) {
  return std::make_unique<SqliteConnection>(redland::instance_of<redland::SqliteStore>(storage));
}

bool has_known_schema(librdf_storage* storage) {
  return SqliteSchema(redland::instance_of<redland::SqliteStore>(storage).database).is_known();
}

bool prepare_sqlite(StoreAddress& address, bool may_create) {
  // At Redland's own setting, a power cut can damage the file.
  if (!address.option("synchronous")) address.set_option("synchronous", "full");
  if (!may_create && !std::filesystem::exists(address.name())) return false;
  sqlite3* opened = nullptr;
  const int status = sqlite3_open(address.name().c_str(), &opened);
  const redland::Owned<sqlite3, sqlite3_close> database{opened};
  if (status != SQLITE_OK) fail("sqlite", "cannot open '" + address.name() + "': " + sqlite3_errmsg(opened));
  const auto exists = [&] { return SqliteQuery(opened, "SELECT 1 FROM sqlite_master").step(); };
  if (exists()) return true;
  if (!may_create) return false;
  SqliteQuery(opened, "BEGIN IMMEDIATE").step();
  if (exists()) return true;
  SqliteSchema::create(opened);
  SqliteQuery(opened, "COMMIT").step();
  return true;
}

const char* refusal(const Value& term, bool is_context) {
  return is_context && !term.is(Kind::Iri) ? "a blank node cannot name a graph there" : nullptr;
}

}  // namespace

const Backend sqlite{.connect = connect_sqlite,
                     .access = new_access<SqliteAccess>,
                     .has_known_schema = has_known_schema,
                     .prepare = prepare_sqlite,
                     .refusal = refusal,
                     .joins_transactions = true};

}  // namespace rasqal_ext::storage::sql
