#pragma once

#include <atomic>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <utility>

namespace rasqal_ext {

/// What one query may use. Zero lifts a limit.
struct Limits {
  std::uint64_t query_bytes = 256 << 20;
  std::uint64_t nesting = 5'000;
  std::uint64_t recursion = 25'000;
  std::uint64_t digits = 100'000;
  std::uint64_t list_items = 50'000'000;
  std::uint64_t string_bytes = 256 << 20;
  std::uint64_t regex_steps = 100'000'000;
  std::uint64_t requests = 10'000;
  std::uint64_t timeout_ms = 0;
  std::uint64_t memory_bytes = 0;
  /// The calling one included. Lifted, it is one for each core.
  std::uint64_t threads = 1;
};

using Limit = std::uint64_t Limits::*;

struct LimitName {
  std::string_view name;  ///< as in `--limit NAME=N`
  std::string_view unit;  ///< what the number counts
  Limit limit;
};

std::span<const LimitName> limit_names();

/// Enforces the limits of one running query, by throwing LimitExceeded.
class Budget {
 public:
  explicit Budget(const Limits& limits = {}, const std::atomic<bool>* cancelled = nullptr);

  const Limits& limits() const { return limits_; }

  /// Refuses an `amount` above the limit. Call it before the work, not after.
  void require(Limit limit, std::uint64_t amount) const {
    if (amount > limits_.*limit && limits_.*limit != 0) refuse(limit);
  }
  [[noreturn]] void refuse(Limit limit) const;

  /// Announces one large allocation, so that the memory limit holds before it is made.
  void reserve_memory(std::uint64_t bytes) const {
    if (limits_.memory_bytes != 0) check_memory(bytes);
  }
  /// Counts memory that was allocated, or freed if negative. The next tick refuses an excess.
  void charge_memory(std::int64_t bytes) noexcept {
    charged_ += bytes;
    if (limits_.memory_bytes != 0 && std::cmp_greater(charged_, limits_.memory_bytes)) ticks_left_ = 0;
  }

  /// Every loop whose length the query controls calls this. It is a decrement, as a rule.
  void tick(std::int64_t steps = 1) {
    ticks_left_ -= steps;
    if (ticks_left_ < 0) poll();
  }
  /// Looks at the cancel flag, the clock and the memory now.
  void poll();

  /// Every recursion whose depth the query controls calls this.
  void check_stack() const {
    if (reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0)) < stack_floor_) refuse_stack();
  }
  void set_stack(std::uintptr_t lowest_safe_address, std::uintptr_t top) {
    stack_floor_ = lowest_safe_address;
    stack_top_ = top;
  }

  /// For another thread of the same query: the same deadline and cancel flag, and one of `parts` equal
  /// shares of the memory that is left. That thread sets its own stack.
  Budget share(unsigned parts) const;
  /// Takes over what a share has been charged since `share` made it.
  void absorb(const Budget& share) { charge_memory(share.charged_ - share.charged_when_shared_); }

 private:
  using Clock = std::chrono::steady_clock;

  void check_memory(std::uint64_t wanted) const;
  [[noreturn]] static void refuse_stack();

  std::int64_t ticks_left_ = 0;
  std::uintptr_t stack_floor_ = 0;
  std::uintptr_t stack_top_ = 0;
  std::int64_t charged_ = 0;
  std::int64_t charged_when_shared_ = 0;
  Limits limits_;
  const std::atomic<bool>* cancelled_;
  Clock::time_point started_;
};

}  // namespace rasqal_ext
