#include "plugin/database/connection_pool.h"

#include "plugin/host/world.h"
#include "plugin/languages/sparql/sparql.h"

namespace rasqal_ext::database {
namespace {

constexpr std::size_t most_wear = 4 << 20;
constexpr std::size_t most_idle = 256;

}  // namespace

ldscript::Warn PooledConnection::warn() {
  return [this](const std::string& message, Place place) {
    caller.warn(place.line > 0 ? documents::describe(place) + ": " + message : message);
  };
}

ConnectionPool::ConnectionPool(const host::Settings& settings, bool renews, const Caller& caller)
    : tuning_(settings.tuning), renews_(renews) {
  for (const std::string& name : settings.libraries) {
    const std::string iri = host::library_iri(name);
    libraries_.emplace_back(iri, documents::read_text(iri));
  }
  idle_.reserve(most_idle);
  give_back(new_connection(caller));
}

std::unique_ptr<PooledConnection> ConnectionPool::new_connection(const Caller& caller) const {
  auto made = std::make_unique<PooledConnection>(tuning_);
  made->caller = caller;
  Budget budget;
  const auto load_libraries = [&] {
    for (const auto& [iri, text] : libraries_)
      languages::sparql::load_library(made->connection.compile_context({.warn = made->warn()}), text, iri);
  };
  made->connection.new_coroutine(budget, load_libraries)->resume();
  return made;
}

ConnectionPool::Lease ConnectionPool::take() {
  std::unique_ptr<PooledConnection> taken;
  if (const std::lock_guard guard(lock_); !idle_.empty()) {
    taken = std::move(idle_.back());
    idle_.pop_back();
  }
  if (!taken) taken = new_connection({});
  return {taken.release(),
          [this](PooledConnection* used) { give_back(std::unique_ptr<PooledConnection>(used)); }};
}

void ConnectionPool::give_back(std::unique_ptr<PooledConnection> used) noexcept {
  if (renews_ && used->wear > most_wear) return;
  used->caller = {};
  const std::lock_guard guard(lock_);
  if (idle_.size() < most_idle) idle_.push_back(std::move(used));
}

}  // namespace rasqal_ext::database
