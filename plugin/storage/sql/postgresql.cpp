// Redland's postgresql store: on connections of our own, or on Redland's inside the application's
// transaction.
#include <absl/strings/str_cat.h>

#include "datatypes/limits/current_query.h"
#include "plugin/redland/store_layouts.h"
#include "plugin/storage/sql/client_library.h"
#include "plugin/storage/sql/hashed_connection.h"
#include "plugin/storage/waiting.h"

namespace rasqal_ext::storage::sql {
namespace {

struct Libpq {
  enum ResultStatus { CommandOk = 1, TuplesOk = 2, SingleTuple = 9 };

  ClientLibrary library{"libpq.so.5"};
  void* (*connect)(const char*) = library["PQconnectdb"];
  void (*finish)(void*) = library["PQfinish"];
  int (*is_bad)(void*) = library["PQstatus"];
  int (*socket)(void*) = library["PQsocket"];
  char* (*error)(void*) = library["PQerrorMessage"];
  void* (*set_notice_processor)(void*, void (*)(void*, const char*), void*) = library["PQsetNoticeProcessor"];
  int (*send)(void*, const char*, int, const unsigned*, const char* const*, const int*, const int*,
              int) = library["PQsendQueryParams"];
  void* (*execute)(void*, const char*) = library["PQexec"];
  int (*set_single_row_mode)(void*) = library["PQsetSingleRowMode"];
  int (*is_busy)(void*) = library["PQisBusy"];
  int (*consume_input)(void*) = library["PQconsumeInput"];
  void* (*next_result)(void*) = library["PQgetResult"];
  ResultStatus (*result_status)(void*) = library["PQresultStatus"];
  char* (*result_field)(void*, int) = library["PQresultErrorField"];
  int (*column_count)(void*) = library["PQnfields"];
  char* (*cell)(void*, int, int) = library["PQgetvalue"];
  void (*clear)(void*) = library["PQclear"];
  void* (*new_cancel)(void*) = library["PQgetCancel"];
  int (*cancel)(void*, char*, int) = library["PQcancel"];
  void (*free_cancel)(void*) = library["PQfreeCancel"];
};

const Libpq& pq() {
  static const Libpq functions;
  return functions;
}

using Handle = std::unique_ptr<void, void (*)(void*)>;

class PostgresqlConnection final : public HashedConnection {
 public:
  /// `is_nested`: the connection is Redland's, and in the application's transaction.
  PostgresqlConnection(Handle connection, bool is_nested, librdf_world* world, std::uint64_t model,
                       Spellings& spellings)
      : HashedConnection(dialect, world, model, spellings),
        connection_(std::move(connection)),
        is_nested_(is_nested) {}

  bool keeps_versions() const override { return !is_nested_; }
  bool is_broken() const override { return pq().is_bad(connection_.get()) != 0; }

  void begin_reading() override {
    if (is_nested_) return;
    // The first query fixes the state.
    begin("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY", "SELECT 1");
  }
  void end_reading() noexcept override {
    if (!is_nested_) run_to_the_end("ROLLBACK");
  }

  void begin_writing() override {
    // The application's transaction need not have shown its query one state.
    if (readers > 0)
      fail(dialect.store,
           "a query cannot change it inside the application's transaction; use an update request");
    begin(is_nested_ ? "SAVEPOINT rasqal_ext" : "BEGIN ISOLATION LEVEL READ COMMITTED",
          "LOCK TABLE " + table() + " IN SHARE ROW EXCLUSIVE MODE");
  }

  void commit(const std::vector<StatementGroup>& removed, const std::vector<StatementGroup>& added) override {
    apply(removed, added);
    if (is_nested_) run("SELECT set_config('lock_timeout', ?, true)", {&applications_timeout_, 1});
    current_budget().poll();
    if (!run_to_the_end(is_nested_ ? "RELEASE rasqal_ext" : "COMMIT"))
      fail(dialect.store, is_broken() && !is_nested_ ? outcome_unknown : error());
    is_open_ = false;
  }

  void end_writing() noexcept override { roll_back(); }

  bool prepare(const std::string& name, bool may_create) {
    const std::string key = model_key();
    const auto exists = [&] {
      return !run("SELECT to_regclass('Models')").empty() &&
             !run("SELECT 1 FROM Models WHERE ID = " + key).empty();
    };
    if (exists()) return true;
    if (!may_create) return false;
    begin("BEGIN ISOLATION LEVEL READ COMMITTED", "SELECT pg_advisory_xact_lock(hashtext('rasqal-ext'))");
    for (const char* terms :
         {"Resources (URI text NOT NULL", "Bnodes (Name text NOT NULL", "Models (Name text NOT NULL",
          "Literals (Value text NOT NULL, Language text NOT NULL, Datatype text NOT NULL"}) {
      std::string definition = terms;
      definition.insert(definition.find('(') + 1, "ID numeric(20) PRIMARY KEY, ");
      run("CREATE TABLE IF NOT EXISTS " + definition + ")");
    }
    if (exists()) return true;
    run("CREATE TABLE " + table() +
        " (Subject numeric(20) NOT NULL, Predicate numeric(20) NOT NULL,"
        " Object numeric(20) NOT NULL, Context numeric(20) NOT NULL)");
    // Redland makes no index, so each of its lookups scans.
    for (const char* index : {"Subject, Predicate", "Predicate, Object", "Object, Subject", "Context"})
      run(absl::StrCat("CREATE INDEX ON ", table(), " (", index, ")"));
    run("INSERT INTO Models (ID, Name) VALUES (" + key + ", ?)", {&name, 1});
    commit({}, {});
    return true;
  }

 private:
  static constexpr Dialect dialect{
      .store = "postgresql",
      .before_rows = "VALUES ",
      .row_hash = "hashtextextended(s::text, 0)",
      .if_key_is_taken = [](const char*) { return std::string(" ON CONFLICT DO NOTHING"); }};

  using HashedConnection::run;

  void begin(const char* start, const std::string& first) {
    is_open_ = true;
    try {
      if (!run_to_the_end(start)) fail(dialect.store, error());
      if (is_nested_) applications_timeout_ = run("SHOW lock_timeout");
      run(absl::StrCat("SET LOCAL lock_timeout = '", lock_wait_seconds, "s'"));
      run(first);
    } catch (...) {
      roll_back();
      throw;
    }
  }

  void roll_back() noexcept {
    if (std::exchange(is_open_, false))
      run_to_the_end(is_nested_ ? "ROLLBACK TO rasqal_ext; RELEASE rasqal_ext" : "ROLLBACK");
  }

  std::string_view error() const {
    const std::string_view message = pq().error(connection_.get());
    return message.substr(0, message.find('\n'));
  }

  /// No timeout ends this.
  // NOLINTNEXTLINE(bugprone-exception-escape): a connection has already found its library
  bool run_to_the_end(const char* sql) noexcept {
    const Handle result{pq().execute(connection_.get(), sql), pq().clear};
    return pq().result_status(result.get()) == Libpq::CommandOk;
  }

  void run(const std::string& sql, std::span<const std::string> parameters, RowSink sink) override {
    std::string numbered;
    std::vector<const char*> texts;
    for (const char letter : sql) {
      if (letter == '?') texts.push_back(parameters[texts.size()].c_str());
      if (letter == '?')
        absl::StrAppend(&numbered, "$", texts.size());
      else
        numbered += letter;
    }
    if (pq().send(connection_.get(), numbered.c_str(), static_cast<int>(texts.size()), nullptr, texts.data(),
                  nullptr, nullptr, 0) == 0)
      fail(dialect.store, error());
    pq().set_single_row_mode(connection_.get());
    try {
      receive(sink);
    } catch (...) {
      abandon();
      throw;
    }
  }

  void receive(RowSink sink) {
    void* connection = connection_.get();
    for (std::vector<std::string_view> row;; row.clear()) {
      current_budget().tick(16);
      while (pq().is_busy(connection) != 0) {
        wait_until_readable(pq().socket(connection));
        if (pq().consume_input(connection) == 0) fail(dialect.store, error());
      }
      const Handle result{pq().next_result(connection), pq().clear};
      if (!result) return;
      const Libpq::ResultStatus status = pq().result_status(result.get());
      if (status == Libpq::CommandOk || status == Libpq::TuplesOk) continue;
      const char* code = pq().result_field(result.get(), 'C');
      if (code != nullptr && std::string_view(code) == "55P03") fail_for_lock(dialect.store);
      if (status != Libpq::SingleTuple) fail(dialect.store, error());
      for (int column = 0; column < pq().column_count(result.get()); ++column)
        row.emplace_back(pq().cell(result.get(), 0, column));
      sink(row);
    }
  }

  // NOLINTNEXTLINE(bugprone-exception-escape): a connection has already found its library
  void abandon() noexcept {
    // Cancelling a mere read would abort the application's transaction.
    if (is_open_ && !is_broken()) {
      const Handle cancel{pq().new_cancel(connection_.get()), pq().free_cancel};
      std::array<char, 256> ignored{};
      pq().cancel(cancel.get(), ignored.data(), ignored.size());
    }
    while (Handle{pq().next_result(connection_.get()), pq().clear} && !is_broken()) continue;
  }

  Handle connection_;
  bool is_nested_;
  bool is_open_ = false;
  std::string applications_timeout_;
};

Handle connect(const ServerAddress& address) {
  // Unquoted, as Redland has it, so that the same options reach the same server.
  const std::string settings =
      absl::StrCat("host=", address.host, " port=", address.port, " dbname=", address.database,
                   " user=", address.user, " password=", address.password);
  Handle connection{redland::made(pq().connect(settings.c_str())), pq().finish};
  const std::string_view error = pq().error(connection.get());
  if (pq().is_bad(connection.get()) != 0) fail("postgresql", error.substr(0, error.find('\n')));
  pq().set_notice_processor(connection.get(), [](void*, const char*) {}, nullptr);
  return connection;
}

std::unique_ptr<Connection> connect_postgresql(librdf_storage* storage, Spellings& spellings) {
  const auto& store = redland::instance_of<redland::PostgresqlStore>(storage);
  void* redlands = librdf_storage_transaction_get_handle(storage);
  Handle connection = redlands != nullptr
                          ? Handle{redlands, [](void*) {}}
                          : connect({store.host, store.port, store.database, store.user, store.password});
  return std::make_unique<PostgresqlConnection>(std::move(connection), redlands != nullptr,
                                                librdf_storage_get_world(storage), store.model, spellings);
}

bool prepare_postgresql(StoreAddress& address, bool may_create) {
  Spellings unused;
  return PostgresqlConnection(connect(server_of(address, "5432")), false, address.world(),
                              hashed_key(address.world(), address.name()), unused)
      .prepare(address.name(), may_create);
}

}  // namespace

const Backend postgresql{.connect = connect_postgresql,
                         .access = new_access<StatementAccess>,
                         .prepare = prepare_postgresql,
                         .refusal = hashed_refusal,
                         .joins_transactions = true};

}  // namespace rasqal_ext::storage::sql
