#include "plugin/storage/waiting.h"

#include <poll.h>

#include <algorithm>
#include <chrono>
#include <thread>

#include "datatypes/limits/current_query.h"
#include "plugin/storage/store.h"

namespace rasqal_ext::storage {

constexpr int longest_pause_ms = 16;

void wait_for_lock(std::string_view store, absl::FunctionRef<bool()> try_lock) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(lock_wait_seconds);
  for (int pause_ms = 1; !try_lock(); pause_ms = std::min(2 * pause_ms, longest_pause_ms)) {
    current_budget().poll();
    if (current_budget().limits().timeout_ms == 0 && std::chrono::steady_clock::now() >= deadline)
      fail_for_lock(store);
    std::this_thread::sleep_for(std::chrono::milliseconds(pause_ms));
  }
}

void fail_for_lock(std::string_view store) {
  fail(store, "another program has kept it locked for " + std::to_string(lock_wait_seconds) + " seconds");
}

void wait_until_readable(int socket) {
  pollfd watched{.fd = socket, .events = POLLIN};
  while (socket >= 0 && poll(&watched, 1, longest_pause_ms) <= 0) current_budget().poll();
}

}  // namespace rasqal_ext::storage
