// Redland's mysql store, on connections of our own. Its statements are in InnoDB or, by default, in MyISAM.
#include <absl/strings/numbers.h>
#include <absl/strings/str_cat.h>

#include "datatypes/limits/current_query.h"
#include "plugin/redland/store_layouts.h"
#include "plugin/storage/sql/client_library.h"
#include "plugin/storage/sql/hashed_access.h"
#include "plugin/storage/waiting.h"

namespace rasqal_ext::storage::sql {
namespace {

struct Libmariadb {
  enum Error : unsigned {
    LockWaitTimeout = 1205,
    ConnectionKilled = 1927,
    FirstOfClient = 2000,
    LastOfClient = 2999
  };

  ClientLibrary library{"libmariadb.so.3"};
  void* (*init)(void*) = library["mysql_init"];
  void* (*connect)(void*, const char*, const char*, const char*, const char*, unsigned, const char*,
                   unsigned long) = library["mysql_real_connect"];
  void (*close)(void*) = library["mysql_close"];
  int (*socket)(void*) = library["mysql_get_socket"];
  unsigned (*error_number)(void*) = library["mysql_errno"];
  const char* (*error)(void*) = library["mysql_error"];
  unsigned long (*escape)(void*, char*, const char*, unsigned long) = library["mysql_real_escape_string"];
  int (*send)(void*, const char*, unsigned long) = library["mysql_send_query"];
  char (*receive)(void*) = library["mysql_read_query_result"];
  int (*execute)(void*, const char*) = library["mysql_query"];
  void* (*use_result)(void*) = library["mysql_use_result"];
  unsigned (*column_count)(void*) = library["mysql_num_fields"];
  char** (*fetch_row)(void*) = library["mysql_fetch_row"];
  unsigned long* (*fetch_lengths)(void*) = library["mysql_fetch_lengths"];
  void (*free_result)(void*) = library["mysql_free_result"];
};

const Libmariadb& mariadb() {
  static const Libmariadb functions;
  return functions;
}

using Handle = std::unique_ptr<void, void (*)(void*)>;

class MysqlConnection final : public HashedConnection {
 public:
  MysqlConnection(const ServerAddress& address, std::uint64_t model, Spellings& spellings)
      : HashedConnection(dialect, model, spellings),
        connection_(redland::made(mariadb().init(nullptr)), mariadb().close) {
    unsigned port = 0;
    if (!absl::SimpleAtoi(address.port, &port)) fail(dialect.store, "its port is no number");
    if (mariadb().connect(connection_.get(), address.host.c_str(), address.user.c_str(),
                          address.password.c_str(), address.database.c_str(), port, nullptr, 0) == nullptr)
      fail_with_error();
    // Unless it is strict, the server cuts long texts, and puts `?` for what a character set lacks.
    run(absl::StrCat(
        "SET sql_mode = 'STRICT_ALL_TABLES,NO_ENGINE_SUBSTITUTION', autocommit = 1, completion_type = 0,"
        " sql_select_limit = 18446744073709551615, lock_wait_timeout = ",
        lock_wait_seconds, ", innodb_lock_wait_timeout = ", lock_wait_seconds));
    has_transactions_ =
        run("SELECT ENGINE FROM information_schema.TABLES WHERE TABLE_SCHEMA = DATABASE() AND TABLE_NAME = ?",
            {&table(), 1}) == "InnoDB";
    run(absl::StrCat("SET SESSION TRANSACTION ISOLATION LEVEL ",
                     has_transactions_ ? "REPEATABLE READ" : "READ COMMITTED"));
    lock_name_ = "MD5(CONCAT(DATABASE(), '." + table() + "'))";
    // In MyISAM, this takes a lock on the table's metadata, which LOCK TABLES waits for.
    first_read_ = "DO (SELECT 1 FROM " + table() + " LIMIT 1)";
  }

  bool keeps_versions() const override { return has_transactions_; }
  bool is_broken() const override { return !connection_; }

  void begin_reading() override {
    run("START TRANSACTION WITH CONSISTENT SNAPSHOT");
    if (!has_transactions_) run(first_read_);
  }
  void end_reading() noexcept override { clean_up("ROLLBACK"); }

  void begin_writing() override {
    // The other writer is waiting for our readers, so waiting for it would be a deadlock.
    if (run(absl::StrCat("SELECT GET_LOCK(", lock_name_, ", ", readers > 0 ? 0 : lock_wait_seconds, ")")) ==
        "1")
      return;
    if (readers > 0) fail(dialect.store, changed_since_read);
    fail_for_lock(dialect.store);
  }

  void commit(const RowChanges& changes) override {
    if (has_transactions_) {
      run("START TRANSACTION");
      apply(changes);
      run_to_the_end("COMMIT");
    } else if (!changes.added.empty() || !changes.removed.empty()) {
      commit_without_transaction(changes);
    }
  }

  void end_writing() noexcept override {
    clean_up("ROLLBACK");
    clean_up("UNLOCK TABLES");
    if (readers > 0) {
      clean_up("START TRANSACTION");
      clean_up(first_read_.c_str());
    }
    clean_up("DO RELEASE_ALL_LOCKS()");
  }

  bool prepare(const std::string& name, bool may_create) {
    const std::string key = model_key();
    if (!run("SHOW TABLES LIKE 'Models'").empty() && !run("SELECT 1 FROM Models WHERE ID = " + key).empty())
      return true;
    if (!may_create) return false;
    const auto create = [&](const std::string& definition) {
      run("CREATE TABLE IF NOT EXISTS " + definition + " ENGINE = InnoDB CHARACTER SET = utf8mb4");
    };
    create("Resources (ID bigint unsigned PRIMARY KEY, URI text NOT NULL)");
    create("Bnodes (ID bigint unsigned PRIMARY KEY, Name text NOT NULL)");
    create(
        "Literals (ID bigint unsigned PRIMARY KEY, Value longtext NOT NULL, Language text NOT NULL, Datatype "
        "text NOT NULL)");
    create("Models (ID bigint unsigned PRIMARY KEY, Name text NOT NULL)");
    create(table() + " (" + key_columns +
           ", KEY (Context), KEY (Subject, Predicate), KEY (Predicate, Object), KEY (Object, Subject))");
    run("INSERT INTO Models (ID, Name) VALUES (" + key + ", ?) ON DUPLICATE KEY UPDATE ID = ID", {&name, 1});
    return true;
  }

 private:
  static constexpr const char* key_columns =
      "Subject bigint unsigned NOT NULL, Predicate bigint unsigned NOT NULL, Object bigint unsigned NOT NULL,"
      " Context bigint unsigned NOT NULL";
  static constexpr Dialect dialect{.store = "mysql",
                                   .before_rows = "",
                                   .before_keys = "IN (",
                                   .after_keys = ")",
                                   .row_hash =
                                       "CAST(CONV(LEFT(MD5(CONCAT_WS(' ', Subject, Predicate, Object, "
                                       "Context)), 16), 16, 10) AS UNSIGNED)",
                                   // The text that is there may have been stored with question marks.
                                   .if_key_is_taken = [](const char* column) {
                                     return absl::StrCat(" ON DUPLICATE KEY UPDATE ", column, " = VALUES(",
                                                         column, ")");
                                   }};

  using HashedConnection::run;

  /// The changes go to the server first, and one statement applies them. The server runs that to its
  /// end even if this process is killed, and it undoes itself after an error.
  void commit_without_transaction(const RowChanges& changes) {
    const auto stage = [&](const char* name, const std::vector<Keys>& rows) {
      run(absl::StrCat("CREATE OR REPLACE TEMPORARY TABLE ", name, " (", key_columns, ") ENGINE = MyISAM"));
      run_with_rows(absl::StrCat("INSERT INTO ", name, " VALUES "), rows);
    };
    store_terms(changes);
    stage("added", changes.added);
    stage("spellings", changes.removed);
    run("LOCK TABLES " + table() + " WRITE");
    const auto in_both = [&](const char* other) {
      return absl::StrCat(" FROM ", other, " JOIN ", table(), " USING (", columns, ")");
    };
    run(absl::StrCat("CREATE OR REPLACE TEMPORARY TABLE removed ENGINE = MyISAM SELECT ", columns,
                     in_both("spellings")));
    const auto insert = [&](const char* rows) {
      return absl::StrCat("INSERT INTO ", table(), " (", columns, ") SELECT * FROM ", rows, ";");
    };
    const auto erase = [&](const char* rows) { return absl::StrCat("DELETE ", table(), in_both(rows), ";"); };
    // Insertions come first, since undoing them needs no space.
    const auto undone_by = [](const std::string& undoing, const std::string& work) {
      return absl::StrCat(
          "BEGIN NOT ATOMIC DECLARE EXIT HANDLER FOR SQLEXCEPTION BEGIN SET @undoing = @undoing + 1;",
          undoing, "SET @undoing = @undoing - 1; RESIGNAL; END;", work, "END");
    };
    const std::string restore = absl::StrCat("DELETE removed", in_both("removed"), ";", insert("removed"));
    // Row by row, because MariaDB 11 runs no handler for an error in a DELETE with a join.
    const std::string remove =
        absl::StrCat("FOR gone IN (SELECT * FROM removed) DO DELETE FROM ", table(), " WHERE (", columns,
                     ") = (gone.Subject, gone.Predicate, gone.Object, gone.Context); END FOR;");
    run("SET @undoing = 0");
    try {
      run_to_the_end(undone_by(erase("added"), insert("added") + undone_by(restore, remove) + ";"));
    } catch (const StoreFailure& failure) {
      if (!connection_ || run("SELECT @undoing") == "0") throw;
      throw StoreFailure(std::string(failure.what()) +
                         "; and the update is left half done, as it could not be undone");
    }
    // Redland's tables keep their index in memory until then.
    clean_up(("FLUSH TABLES " + table()).c_str(), true);
  }

  bool is_lost() const {
    const unsigned number = mariadb().error_number(connection_.get());
    return number == Libmariadb::ConnectionKilled ||
           (number >= Libmariadb::FirstOfClient && number <= Libmariadb::LastOfClient);
  }

  [[noreturn]] void fail_with_error() {
    if (mariadb().error_number(connection_.get()) == Libmariadb::LockWaitTimeout)
      fail_for_lock(dialect.store);
    fail(dialect.store, mariadb().error(connection_.get()));
  }

  /// Closing the connection does all that a failed statement would have.
  // NOLINTNEXTLINE(bugprone-exception-escape): a connection has already found its library
  void clean_up(const char* sql, bool may_fail = false) noexcept {
    if (connection_ && mariadb().execute(connection_.get(), sql) != 0 && !may_fail) connection_.reset();
  }

  /// No timeout ends this.
  void run_to_the_end(const std::string& sql) {
    current_budget().poll();
    if (mariadb().execute(connection_.get(), sql.c_str()) == 0) return;
    if (!is_lost()) fail_with_error();
    connection_.reset();
    fail(dialect.store, outcome_unknown);
  }

  std::string with_parameters(const std::string& sql, std::span<const std::string> parameters) const {
    std::string text;
    for (std::size_t next = 0; const char letter : sql) {
      if (letter != '?') {
        text += letter;
        continue;
      }
      const std::string& parameter = parameters[next++];
      std::string escaped(2 * parameter.size() + 1, '\0');
      escaped.resize(mariadb().escape(connection_.get(), escaped.data(), parameter.data(), parameter.size()));
      absl::StrAppend(&text, "'", escaped, "'");
    }
    return text;
  }

  void run(const std::string& sql, std::span<const std::string> parameters, RowSink sink) override {
    if (!connection_) fail(dialect.store, "the connection was lost");
    void* connection = connection_.get();
    const std::string text = with_parameters(sql, parameters);
    bool is_refused = false;
    try {
      if (mariadb().send(connection, text.data(), text.size()) != 0) fail_with_error();
      wait_until_readable(mariadb().socket(connection));
      if (mariadb().receive(connection) == 0) read_rows(sink);
      is_refused = mariadb().error_number(connection) != 0;
      if (is_refused) fail_with_error();
    } catch (...) {
      if (!is_refused || is_lost()) connection_.reset();
      throw;
    }
  }

  void read_rows(RowSink sink) {
    const Handle result{mariadb().use_result(connection_.get()), mariadb().free_result};
    if (!result) return;
    std::vector<std::string_view> row(mariadb().column_count(result.get()));
    while (char** cells = mariadb().fetch_row(result.get())) {
      current_budget().tick(16);
      const unsigned long* lengths = mariadb().fetch_lengths(result.get());
      for (std::size_t column = 0; column < row.size(); ++column)
        row[column] = {cells[column], lengths[column]};
      sink(row);
    }
  }

  Handle connection_;
  bool has_transactions_ = false;
  std::string lock_name_, first_read_;
};

std::unique_ptr<Connection> connect_mysql(librdf_storage* storage, Spellings& spellings) {
  const auto& store = redland::instance_of<redland::MysqlStore>(storage);
  const ServerAddress address{store.host, std::to_string(store.port), store.database, store.user,
                              store.password};
  return std::make_unique<MysqlConnection>(address, store.model, spellings);
}

bool prepare_mysql(StoreAddress& address, bool may_create) {
  Spellings unused;
  return MysqlConnection(server_of(address, "3306"), hashed_key(address.world(), address.name()), unused)
      .prepare(address.name(), may_create);
}

}  // namespace

const Backend mysql{.connect = connect_mysql,
                    .access = new_access<HashedAccess>,
                    .prepare = prepare_mysql,
                    .refusal = hashed_refusal};

}  // namespace rasqal_ext::storage::sql
