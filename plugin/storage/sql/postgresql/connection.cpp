#include "plugin/storage/sql/postgresql/connection.h"

#include <absl/strings/str_cat.h>

#include <algorithm>

#include "datatypes/limits/current_query.h"
#include "plugin/storage/waiting.h"

namespace rasqal_ext::storage::sql {
namespace {

using Handle = Libpq::Handle;

constexpr std::size_t rows_per_copy = 50'000;
/// After so many new rows, and a tenth of the table, the server's statistics are renewed.
constexpr std::size_t fewest_to_analyze = 1000;

constexpr HashedConnection::Dialect dialect{
    .store = "postgresql",
    .before_rows = "VALUES ",
    // The subquery spares the planner from weighing each key.
    .before_keys = "= ANY ((SELECT '{",
    .after_keys = "}'::numeric[])::numeric[])",
    .row_hash = "hashtextextended(s::text, 0)",
    .if_key_is_taken = [](const char*) { return std::string(" ON CONFLICT DO NOTHING"); }};

Handle connect(const ServerAddress& address) {
  // Unquoted, as Redland has it, so that the same options reach the same server.
  const std::string settings =
      absl::StrCat("host=", address.host, " port=", address.port, " dbname=", address.database,
                   " user=", address.user, " password=", address.password);
  Handle connection{redland::made(pq().connect(settings.c_str())), pq().finish};
  const std::string_view error = pq().error(connection.get());
  if (pq().is_bad(connection.get()) != 0) fail(dialect.store, error.substr(0, error.find('\n')));
  pq().set_notice_processor(connection.get(), [](void*, const char*) {}, nullptr);
  return connection;
}

/// A number, or the address of a row, such as `(12,3)`.
Key key_in(std::string_view cell) {
  if (!cell.starts_with('(')) return HashedConnection::number_in(cell);
  return HashedConnection::number_in(cell.substr(1)) << 16 |
         HashedConnection::number_in(cell.substr(cell.find(',') + 1));
}

}  // namespace

/// Leaves the connection free between batches. They start small, for a query that wants few rows.
class PostgresqlConnection::ServerCursor final : public Cursor {
 public:
  ServerCursor(PostgresqlConnection& server, std::string sql) : server_(server), sql_(std::move(sql)) {}
  ~ServerCursor() override {
    if (name_) server_.cursor_is_in_use_[*name_] = false;
  }
  ServerCursor(const ServerCursor&) = delete;
  ServerCursor& operator=(const ServerCursor&) = delete;

  std::vector<Key> fetch() override {
    constexpr std::size_t largest_batch = 16'384;
    std::vector<Key> cells;
    if (batch_ == 0) return cells;
    std::string sql = name_ ? "" : declaration();
    absl::StrAppend(&sql, "FETCH ", batch_, " FROM rows", *name_);
    std::size_t rows = 0;
    server_.run(sql, {}, [&](Row row) {
      for (const std::string_view cell : row) cells.push_back(key_in(cell));
      ++rows;
    });
    batch_ = rows < batch_ ? 0 : std::min(4 * batch_, largest_batch);
    return cells;
  }

 private:
  std::string declaration() {
    std::vector<bool>& is_in_use = server_.cursor_is_in_use_;
    const auto name =
        static_cast<std::size_t>(std::find(is_in_use.begin(), is_in_use.end(), false) - is_in_use.begin());
    const bool is_new = name == is_in_use.size();
    if (is_new) is_in_use.push_back(true);
    is_in_use[name] = true;
    name_ = name;
    return absl::StrCat(is_new ? "" : absl::StrCat("CLOSE rows", name, ";"), "DECLARE rows", name,
                        " NO SCROLL CURSOR FOR ", sql_, ";");
  }

  PostgresqlConnection& server_;
  std::string sql_;
  std::optional<std::size_t> name_;
  std::size_t batch_ = 256;
};

PostgresqlConnection::PostgresqlConnection(const ServerAddress& address, std::uint64_t model,
                                           Spellings& spellings)
    : HashedConnection(dialect, model, spellings), connection_(connect(address)), is_nested_(false) {}

PostgresqlConnection::PostgresqlConnection(void* redlands, std::uint64_t model, Spellings& spellings)
    : HashedConnection(dialect, model, spellings), connection_(redlands, [](void*) {}), is_nested_(true) {}

void PostgresqlConnection::begin_reading() {
  // The first query fixes the state. Compiling a join can take longer than running it.
  if (!is_nested_) begin("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY", "SET LOCAL jit = off; SELECT 1");
}

void PostgresqlConnection::end_reading() noexcept {
  if (!is_nested_) roll_back();
}

void PostgresqlConnection::begin_writing() {
  // The application's transaction need not have shown its query one state.
  if (readers > 0)
    fail(dialect.store,
         "a query cannot change it inside the application's transaction; use an update request");
  begin(is_nested_ ? "SAVEPOINT rasqal_ext" : "BEGIN ISOLATION LEVEL READ COMMITTED",
        "LOCK TABLE " + table() + " IN SHARE ROW EXCLUSIVE MODE");
}

void PostgresqlConnection::begin(const char* start, const std::string& first) {
  is_open_ = true;
  cursor_is_in_use_.clear();
  try {
    if (!run_to_the_end(start)) fail(dialect.store, error());
    if (is_nested_) applications_timeout_ = run("SHOW lock_timeout");
    run(absl::StrCat("SET LOCAL lock_timeout = '", lock_wait_seconds, "s'; ", first));
  } catch (...) {
    roll_back();
    throw;
  }
}

void PostgresqlConnection::commit(const RowChanges& changes) {
  apply(changes);
  if (changes.added.size() >= fewest_to_analyze &&
      !run(absl::StrCat("SELECT 1 FROM pg_class WHERE oid = '", table(), "'::regclass AND reltuples < ",
                        10 * changes.added.size()))
           .empty())
    run("ANALYZE " + table());
  if (is_nested_) run("SELECT set_config('lock_timeout', ?, true)", {&applications_timeout_, 1});
  current_budget().poll();
  if (!run_to_the_end(is_nested_ ? "RELEASE rasqal_ext" : "COMMIT"))
    fail(dialect.store, is_broken() && !is_nested_ ? outcome_unknown : error());
  is_open_ = false;
}

/// In pieces, since no timeout ends the sending of one.
void PostgresqlConnection::insert_statements(std::span<const Keys> rows) {
  while (!rows.empty()) {
    const std::size_t count = std::min(rows.size(), rows_per_copy);
    std::string lines;
    for (const auto& [subject, predicate, object, context] : rows.first(count))
      absl::StrAppend(&lines, subject, "\t", predicate, "\t", object, "\t", context, "\n");
    rows = rows.subspan(count);
    run(absl::StrCat("COPY ", table(), " (", columns, ") FROM STDIN"));
    if (pq().put_copy_data(connection_.get(), lines.data(), static_cast<int>(lines.size())) != 1 ||
        pq().put_copy_end(connection_.get(), nullptr) != 1)
      fail(dialect.store, error());
    receive([](Row) {});
  }
}

std::unique_ptr<HashedConnection::Cursor> PostgresqlConnection::select(const std::string& sql) {
  // The application may end its transaction, and the cursor with it.
  if (is_nested_) return HashedConnection::select(sql);
  return std::make_unique<ServerCursor>(*this, sql);
}

void PostgresqlConnection::roll_back() noexcept {
  if (std::exchange(is_open_, false))
    run_to_the_end(is_nested_ ? "ROLLBACK TO rasqal_ext; RELEASE rasqal_ext" : "ROLLBACK");
}

std::string_view PostgresqlConnection::error() const {
  const std::string_view message = pq().error(connection_.get());
  return message.substr(0, message.find('\n'));
}

/// No timeout ends this.
// NOLINTNEXTLINE(bugprone-exception-escape): a connection has already found its library
bool PostgresqlConnection::run_to_the_end(const char* sql) noexcept {
  const Handle result{pq().execute(connection_.get(), sql), pq().clear};
  return pq().result_status(result.get()) == Libpq::CommandOk;
}

/// Without parameters, `sql` may be several statements.
void PostgresqlConnection::run(const std::string& sql, std::span<const std::string> parameters,
                               RowSink sink) {
  std::string numbered;
  std::vector<const char*> texts;
  for (const char letter : parameters.empty() ? std::string_view() : sql) {
    if (letter == '?') {
      texts.push_back(parameters[texts.size()].c_str());
      absl::StrAppend(&numbered, "$", texts.size());
    } else {
      numbered += letter;
    }
  }
  const int is_sent = parameters.empty() ? pq().send(connection_.get(), sql.c_str())
                                         : pq().send_with_parameters(connection_.get(), numbered.c_str(),
                                                                     static_cast<int>(texts.size()), nullptr,
                                                                     texts.data(), nullptr, nullptr, 0);
  if (is_sent == 0) fail(dialect.store, error());
  receive(sink);
}

/// Until the server is done, or waits for the data of a COPY.
void PostgresqlConnection::receive(RowSink sink) try {
  void* connection = connection_.get();
  for (std::vector<std::string_view> row;;) {
    while (pq().is_busy(connection) != 0) {
      wait_until_readable(pq().socket(connection));
      if (pq().consume_input(connection) == 0) fail(dialect.store, error());
    }
    const Handle result{pq().next_result(connection), pq().clear};
    if (!result) return;
    const Libpq::ResultStatus status = pq().result_status(result.get());
    if (status == Libpq::CopyIn) return;
    const char* code = pq().result_field(result.get(), 'C');
    if (code != nullptr && std::string_view(code) == "55P03") fail_for_lock(dialect.store);
    if (status != Libpq::CommandOk && status != Libpq::TuplesOk) fail(dialect.store, error());
    row.resize(static_cast<std::size_t>(pq().column_count(result.get())));
    for (int number = 0; number < pq().row_count(result.get()); ++number) {
      current_budget().tick(16);
      for (int column = 0; std::string_view& cell : row) cell = pq().cell(result.get(), number, column++);
      sink(row);
    }
  }
} catch (...) {
  abandon();
  throw;
}

// NOLINTNEXTLINE(bugprone-exception-escape): a connection has already found its library
void PostgresqlConnection::abandon() noexcept {
  // Cancelling a mere read would abort the application's transaction.
  if (is_open_ && !is_broken()) {
    const Handle cancel{pq().new_cancel(connection_.get()), pq().free_cancel};
    std::array<char, 256> ignored{};
    pq().cancel(cancel.get(), ignored.data(), ignored.size());
  }
  while (const Handle result{pq().next_result(connection_.get()), pq().clear}) {
    if (pq().result_status(result.get()) == Libpq::CopyIn) pq().put_copy_end(connection_.get(), "abandoned");
    if (is_broken()) return;
  }
}

}  // namespace rasqal_ext::storage::sql
