#include "plugin/storage/sql/odbc.h"

#include <array>
#include <tuple>
#include <utility>

#include "datatypes/limits/current_query.h"
#include "plugin/storage/sql/client_library.h"
#include "plugin/storage/sql/connection.h"
#include "plugin/storage/sql/sigpipe.h"
#include "plugin/storage/waiting.h"

namespace rasqal_ext::storage::sql::odbc {
namespace {

constexpr const char* store = "virtuoso";

/// The numbers are those of the ODBC standard.
enum HandleType : short { Environment = 1, Link = 2, StatementHandle = 3 };
enum Attribute { QueryTimeout = 0, Autocommit = 102, Isolation = 108, Version = 200 };
constexpr short no_data = 100, ends_with_zero = -3, input = 1, c_char = 1, varchar = 12;
constexpr short end_by_commit = 0, end_by_rollback = 1;
constexpr unsigned long read_committed = 2;

struct Libodbc {
  using SetAttribute = short(void*, Attribute, unsigned long, int);

  ClientLibrary library{"libodbc.so.2"};
  short (*allocate)(HandleType, void*, void**) = library["SQLAllocHandle"];
  short (*free)(HandleType, void*) = library["SQLFreeHandle"];
  SetAttribute* set_environment = library["SQLSetEnvAttr"];
  SetAttribute* set_connection = library["SQLSetConnectAttr"];
  SetAttribute* set_statement = library["SQLSetStmtAttr"];
  short (*connect)(void*, void*, const char*, short, char*, short, short*,
                   unsigned short) = library["SQLDriverConnect"];
  short (*disconnect)(void*) = library["SQLDisconnect"];
  short (*end_transaction)(HandleType, void*, short) = library["SQLEndTran"];
  short (*bind)(void*, unsigned short, short, short, short, unsigned long, short, const void*, long,
                long*) = library["SQLBindParameter"];
  short (*execute)(void*, const char*, int) = library["SQLExecDirect"];
  short (*column_count)(void*, short*) = library["SQLNumResultCols"];
  short (*fetch)(void*) = library["SQLFetch"];
  short (*get_data)(void*, unsigned short, short, void*, long, long*) = library["SQLGetData"];
  short (*diagnose)(HandleType, void*, short, char*, int*, char*, short, short*) = library["SQLGetDiagRec"];
};

const Libodbc& api() {
  static const Libodbc functions;
  return functions;
}

template <HandleType type>
Handle allocate(void* parent) {
  void* handle = nullptr;
  if (api().allocate(type, parent, &handle) < 0) fail(store, "ODBC gave no handle");
  return {handle, [](void* own) {
            const SigpipeGuard guard;
            if constexpr (type == Link) api().disconnect(own);
            api().free(type, own);
          }};
}

struct Diagnosis {
  Diagnosis(HandleType type, void* handle) {
    std::array<char, 6> code{};
    std::array<char, 400> text{};
    api().diagnose(type, handle, 1, code.data(), nullptr, text.data(), text.size(), nullptr);
    state = code.data();
    message = text.data();
    message.resize(std::min(message.size(), message.find('\n')));
  }
  bool is_lost_connection() const { return state.starts_with("08"); }

  std::string state, message;
};

}  // namespace

Connection::Connection(std::string settings, bool commits_each_statement)
    : limits_statements(commits_each_statement),
      settings_(std::move(settings)),
      commits_each_statement_(commits_each_statement),
      environment_(allocate<Environment>(nullptr)) {
  api().set_environment(environment_.get(), Version, 3, 0);
  connect_anew();
}

void Connection::connect_anew() {
  const SigpipeGuard guard;
  Handle fresh = allocate<Link>(environment_.get());
  void* link = fresh.get();
  if (api().set_connection(link, Autocommit, commits_each_statement_ ? 1 : 0, 0) < 0 ||
      api().set_connection(link, Isolation, read_committed, 0) < 0 ||
      api().connect(link, nullptr, settings_.c_str(), ends_with_zero, nullptr, 0, nullptr, 0) < 0)
    fail(store, Diagnosis(Link, link).message);
  connection_ = std::move(fresh);
  is_stuck_ = false;
}

void Connection::commit() {
  const SigpipeGuard guard;
  if (api().end_transaction(Link, connection_.get(), end_by_commit) >= 0) return;
  const Diagnosis error(Link, connection_.get());
  fail(store, error.is_lost_connection() ? outcome_unknown : error.message);
}

// NOLINTNEXTLINE(bugprone-exception-escape): a connection has already found its library
void Connection::roll_back() noexcept {
  // A statement that timed out may still be waiting in the server, and a rollback would wait with it.
  if (is_stuck_) {
    try {
      connect_anew();
    } catch (const std::exception&) {
      mark_broken("the connection was lost");
    }
    return;
  }
  const SigpipeGuard guard;
  if (api().end_transaction(Link, connection_.get(), end_by_rollback) < 0)
    mark_broken("the connection was lost");
}

Query::Query(Connection& connection)
    : connection_(connection),
      link_(connection.connection_),
      statement_(allocate<StatementHandle>(link_.get())) {}

Query::Query(Connection& connection, const std::string& sql, const std::vector<std::string>& parameters)
    : Query(connection) {
  const std::uint64_t timeout = (current_budget().limits().timeout_ms + 999) / 1000;
  const std::uint64_t seconds = connection.limits_statements && (timeout == 0 || timeout > lock_wait_seconds)
                                    ? lock_wait_seconds
                                    : timeout;
  const Outcome outcome = try_run(sql, parameters, seconds);
  if (outcome == Outcome::Done) return;
  current_budget().poll();
  if (outcome == Outcome::TimedOut) fail_for_lock(store);
  fail_with_error();
}

Query::Outcome Query::try_run(const std::string& sql, const std::vector<std::string>& parameters,
                              unsigned long seconds) {
  if (connection_.is_broken()) fail(store, connection_.broken_);
  current_budget().tick(256);
  check(api().set_statement(statement_.get(), QueryTimeout, seconds, 0));
  std::vector<long> lengths(parameters.size());
  for (std::size_t index = 0; index < parameters.size(); ++index) {
    const std::string& text = parameters[index];
    lengths[index] = std::ssize(text);
    check(api().bind(statement_.get(), static_cast<unsigned short>(index + 1), input, c_char, varchar,
                     text.size(), 0, text.data(), 0, &lengths[index]));
  }
  const SigpipeGuard guard;
  return api().execute(statement_.get(), sql.c_str(), ends_with_zero) >= 0 ? Outcome::Done : note_error();
}

Query::Outcome Query::note_error() {
  const Diagnosis error(StatementHandle, statement_.get());
  error_ = error.message;
  if (error.state == "HYT00") {
    connection_.is_stuck_ = true;
    // Freeing it would wait too. It goes when the connection is closed.
    std::ignore = statement_.release();
  }
  if (error.is_lost_connection()) {
    connection_.mark_broken("the connection was lost");
    fail_with_error();
  }
  return error.state == "HYT00"   ? Outcome::TimedOut
         : error.state == "40001" ? Outcome::Deadlocked
                                  : Outcome::Refused;
}

void Query::fail_with_error() const { fail(store, error_); }

void Query::check(short status) {
  if (status >= 0) return;
  note_error();
  current_budget().poll();
  fail_with_error();
}

bool Query::fetch(std::vector<std::string>& row) {
  current_budget().tick(16);
  const SigpipeGuard guard;
  const short status = api().fetch(statement_.get());
  check(status);
  if (status == no_data) return false;
  short columns = 0;
  check(api().column_count(statement_.get(), &columns));
  row.resize(static_cast<std::size_t>(columns));
  for (unsigned short column = 0; std::string& text : row) {
    long length = 0;
    char nothing = 0;
    check(api().get_data(statement_.get(), ++column, c_char, &nothing, 0, &length));
    text.resize(static_cast<std::size_t>(std::max(length, 0L)));
    if (length > 0) check(api().get_data(statement_.get(), column, c_char, text.data(), length + 1, &length));
  }
  return true;
}

std::string Query::cell() {
  std::vector<std::string> row;
  return fetch(row) ? row[0] : "";
}

}  // namespace rasqal_ext::storage::sql::odbc
