#pragma once

#include "plugin/storage/sql/hashed_connection.h"
#include "plugin/storage/sql/postgresql/libpq.h"

namespace rasqal_ext::storage::sql {

/// A connection of our own, or Redland's inside the application's transaction.
class PostgresqlConnection final : public HashedConnection {
 public:
  PostgresqlConnection(const ServerAddress& address, std::uint64_t model, Spellings& spellings);
  PostgresqlConnection(void* redlands, std::uint64_t model, Spellings& spellings);

  bool keeps_versions() const override { return !is_nested_; }
  bool is_broken() const override { return pq().is_bad(connection_.get()) != 0; }

  void begin_reading() override;
  void end_reading() noexcept override;
  void begin_writing() override;
  /// Begins a transaction, in which it waits for locks only so long, and runs `first` in it.
  void begin(const char* start, const std::string& first);
  void commit(const RowChanges& changes) override;
  void end_writing() noexcept override { roll_back(); }

  using HashedConnection::run;
  void run(const std::string& sql, std::span<const std::string> parameters, RowSink sink) override;
  std::unique_ptr<Cursor> select(const std::string& sql) override;

 private:
  class ServerCursor;

  void insert_statements(std::span<const Keys> rows) override;
  void roll_back() noexcept;
  std::string_view error() const;
  bool run_to_the_end(const char* sql) noexcept;
  void receive(RowSink sink);
  void abandon() noexcept;

  Libpq::Handle connection_;
  bool is_nested_;
  bool is_open_ = false;
  std::string applications_timeout_;
  /// Of the transaction's cursors, by number. One that is done with is closed when its number is needed.
  std::vector<bool> cursor_is_in_use_;
};

}  // namespace rasqal_ext::storage::sql
