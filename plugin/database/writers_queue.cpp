#include "plugin/database/writers_queue.h"

#include <chrono>

#include "datatypes/limits/current_query.h"

namespace rasqal_ext::database {

WritersQueue::Turn::Turn(WritersQueue& queue) : queue_(queue) {
  constexpr std::chrono::milliseconds time_between_polls{20};
  std::unique_lock lock(queue_.lock_);
  place_ = queue_.places_.emplace(queue_.places_.end());
  try {
    while (!place_->wait_for(lock, time_between_polls, [&] { return place_ == queue_.places_.begin(); }))
      current_budget().poll();
  } catch (...) {
    leave();
    throw;
  }
}

WritersQueue::Turn::~Turn() {
  const std::lock_guard guard(queue_.lock_);
  leave();
}

void WritersQueue::Turn::leave() noexcept {
  queue_.places_.erase(place_);
  if (!queue_.places_.empty()) queue_.places_.front().notify_one();
}

}  // namespace rasqal_ext::database
