// Redland's postgresql store.
#include "plugin/redland/store_layouts.h"
#include "plugin/storage/sql/database.h"
#include "plugin/storage/sql/postgresql/access.h"

namespace rasqal_ext::storage::sql {
namespace {

std::unique_ptr<Connection> connect_postgresql(librdf_storage* storage, Spellings& spellings) {
  const auto& store = redland::instance_of<redland::PostgresqlStore>(storage);
  if (void* redlands = librdf_storage_transaction_get_handle(storage))
    return std::make_unique<PostgresqlConnection>(redlands, store.model, spellings);
  return std::make_unique<PostgresqlConnection>(
      ServerAddress{store.host, store.port, store.database, store.user, store.password}, store.model,
      spellings);
}

bool has_known_schema(librdf_storage* storage) {
  bool is_known = false;
  Database::of(storage, postgresql).connection([&](Connection& connection) {
    is_known = postgresql_schema::is_known(static_cast<PostgresqlConnection&>(connection));
  });
  return is_known;
}

bool prepare_postgresql(StoreAddress& address, bool may_create) {
  Spellings unused;
  PostgresqlConnection server(server_of(address, "5432"), hashed_key(address.world(), address.name()),
                              unused);
  return postgresql_schema::prepare(server, address.name(), may_create);
}

}  // namespace

const Backend postgresql{.connect = connect_postgresql,
                         .access = new_access<PostgresqlAccess>,
                         .has_known_schema = has_known_schema,
                         .prepare = prepare_postgresql,
                         .refusal = hashed_refusal,
                         .joins_transactions = true};

}  // namespace rasqal_ext::storage::sql
