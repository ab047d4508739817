#pragma once

#include <memory>
#include <string>
#include <vector>

/// As much of ODBC as the virtuoso store needs. Errors are thrown.
namespace rasqal_ext::storage::sql::odbc {

using Handle = std::unique_ptr<void, void (*)(void*)>;

class Connection {
 public:
  /// What is not committed goes with it.
  Connection(std::string settings, bool commits_each_statement);
  Connection(const Connection&) = delete;
  Connection& operator=(const Connection&) = delete;

  void commit();
  void roll_back() noexcept;
  /// From then on, every statement fails with this reason.
  void mark_broken(std::string_view reason) noexcept { broken_ = reason; }
  bool is_broken() const { return !broken_.empty(); }

  /// For statements that touch single rows, and so take long only while they wait for a lock.
  bool limits_statements;

 private:
  friend class Query;

  void connect_anew();

  std::string settings_;
  bool commits_each_statement_;
  bool is_stuck_ = false;
  Handle environment_;
  /// Each query shares it.
  std::shared_ptr<void> connection_;
  std::string_view broken_;
};

class Query {
 public:
  enum class Outcome { Done, TimedOut, Deadlocked, Refused };

  explicit Query(Connection& connection);
  /// Runs it at once.
  Query(Connection& connection, const std::string& sql, const std::vector<std::string>& parameters = {});

  /// Throws only if the connection is lost. Zero seconds are no limit.
  Outcome try_run(const std::string& sql, const std::vector<std::string>& parameters, unsigned long seconds);
  [[noreturn]] void fail_with_error() const;

  /// False when there are no more rows.
  bool fetch(std::vector<std::string>& row);
  /// The next row's first cell, if any.
  std::string cell();

 private:
  Outcome note_error();
  void check(short status);

  Connection& connection_;
  std::shared_ptr<void> link_;
  Handle statement_;
  std::string error_;
};

}  // namespace rasqal_ext::storage::sql::odbc
