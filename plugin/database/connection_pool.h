#pragma once

#include <rasqal-ext-database.h>

#include <memory>
#include <mutex>
#include <vector>

#include "plugin/connection/connection.h"
#include "plugin/host/settings.h"

namespace rasqal_ext::database {

struct PooledConnection {
  explicit PooledConnection(engine::Tuning tuning) : connection({.tuning = tuning}) {}

  connection::Connection connection;
  /// The present one. Definitions outlive the request that compiled them, and warn through this.
  Caller caller;
  /// A bound on what requests have left in it, such as the names of global variables.
  std::size_t wear = 0;

  ldscript::Warn warn();
};

/// A connection with the libraries for each request that is running. Any thread may use it.
class ConnectionPool {
 public:
  using Lease = std::unique_ptr<PooledConnection, std::function<void(PooledConnection*)>>;

  /// If it `renews`, a connection that has seen much text is replaced.
  ConnectionPool(const host::Settings& settings, bool renews, const Caller& caller);

  Lease take();

 private:
  std::unique_ptr<PooledConnection> new_connection(const Caller& caller) const;
  void give_back(std::unique_ptr<PooledConnection> used) noexcept;

  engine::Tuning tuning_;
  bool renews_;
  /// IRIs and texts. They are read once, so that a later edit does not make connections differ.
  Pairs libraries_;
  std::mutex lock_;
  std::vector<std::unique_ptr<PooledConnection>> idle_;
};

}  // namespace rasqal_ext::database
