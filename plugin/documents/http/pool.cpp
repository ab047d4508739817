#include "plugin/documents/http/pool.h"

#include <algorithm>
#include <atomic>

#include "datatypes/failure.h"

namespace rasqal_ext::documents::http {

Pool& Pool::of_this_process() {
  // libcurl counts these calls, so Raptor's cleanup at the end of a world leaves it running.
  static const CURLcode started = curl_global_init(CURL_GLOBAL_DEFAULT);
  if (started != CURLE_OK) throw Failure(std::string("libcurl cannot start: ") + curl_easy_strerror(started));
  static std::atomic<Pool*> current = nullptr;
  Pool* pool = current;
  if (pool != nullptr && !pool->is_inherited()) return *pool;
  // The parent's is left as it is: closing a TLS connection would write to the socket that both have.
  auto own = std::make_unique<Pool>();
  return current.compare_exchange_strong(pool, own.get()) ? *own.release() : *pool;
}

Connection Pool::take(const std::string& origin) {
  const std::scoped_lock lock(mutex_);
  const auto found = std::ranges::find(idle_, origin, &decltype(idle_)::value_type::first);
  if (found == idle_.end()) return Connection{redland::made(curl_multi_init())};
  Connection connection = std::move(found->second);
  idle_.erase(found);
  return connection;
}

void Pool::keep(const std::string& origin, Connection connection) {
  constexpr std::size_t most_idle = 8;
  const std::scoped_lock lock(mutex_);
  if (idle_.size() == most_idle) idle_.erase(idle_.begin());
  idle_.emplace_back(origin, std::move(connection));
}

void Pool::close_idle(const std::string& origin) {
  const std::scoped_lock lock(mutex_);
  std::erase_if(idle_, [&](const auto& entry) { return entry.first == origin; });
}

void Pool::add_reply(const std::string& origin, std::weak_ptr<Transfer> reply) {
  const std::scoped_lock lock(mutex_);
  std::erase_if(replies_, [](const auto& entry) { return entry.second.expired(); });
  replies_.emplace_back(origin, std::move(reply));
}

std::vector<std::shared_ptr<Transfer>> Pool::replies_from(const std::string& origin) {
  std::vector<std::shared_ptr<Transfer>> found;
  const std::scoped_lock lock(mutex_);
  for (const auto& [from, reply] : replies_) {
    if (from != origin) continue;
    if (auto open = reply.lock()) found.push_back(std::move(open));
  }
  return found;
}

}  // namespace rasqal_ext::documents::http
