#include "datatypes/limits/budget.h"

#include <algorithm>
#include <array>
#include <string>

#include "datatypes/failure.h"

namespace rasqal_ext {
namespace {

constexpr std::int64_t ticks_between_polls = 4096;

constexpr std::array<LimitName, 11> names{{
    {"query-size", "bytes of query text", &Limits::query_bytes},
    {"nesting", "levels of nesting", &Limits::nesting},
    {"recursion", "nested calls", &Limits::recursion},
    {"digits", "digits in a number", &Limits::digits},
    {"list-size", "items in a list", &Limits::list_items},
    {"string-size", "bytes in a string", &Limits::string_bytes},
    {"regex-steps", "steps in a regular expression match", &Limits::regex_steps},
    {"requests", "requests to SPARQL endpoints", &Limits::requests},
    {"timeout", "milliseconds", &Limits::timeout_ms},
    {"memory", "bytes of memory", &Limits::memory_bytes},
    {"threads", "threads", &Limits::threads},
}};

}  // namespace

std::span<const LimitName> limit_names() { return names; }

Budget::Budget(const Limits& limits, const std::atomic<bool>* cancelled)
    : limits_(limits), cancelled_(cancelled), started_(Clock::now()) {}

Budget Budget::share(unsigned parts) const {
  Budget part = *this;
  part.set_stack(0, 0);
  const auto left = static_cast<std::int64_t>(limits_.memory_bytes) - charged_;
  if (limits_.memory_bytes != 0 && left > 0) part.charged_ += left - left / parts;
  part.charged_when_shared_ = part.charged_;
  return part;
}

void Budget::refuse(Limit limit) const {
  const LimitName& entry = *std::ranges::find(names, limit, &LimitName::limit);
  throw LimitExceeded("the '" + std::string(entry.name) + "' limit of " + std::to_string(limits_.*limit) +
                      " " + std::string(entry.unit) + " is exceeded");
}

void Budget::refuse_stack() { throw LimitExceeded("the recursion is too deep: the stack is used up"); }

void Budget::poll() {
  ticks_left_ = ticks_between_polls;
  if (cancelled_ != nullptr && cancelled_->load(std::memory_order_relaxed)) {
    throw LimitExceeded("the query was cancelled");
  }
  reserve_memory(0);
  if (limits_.timeout_ms == 0) return;
  const auto elapsed = std::chrono::ceil<std::chrono::milliseconds>(Clock::now() - started_);
  require(&Limits::timeout_ms, static_cast<std::uint64_t>(elapsed.count()));
}

void Budget::check_memory(std::uint64_t wanted) const {
  const auto frame = reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0));
  const std::uint64_t stack = frame > stack_floor_ && frame < stack_top_ ? stack_top_ - frame : 0;
  require(&Limits::memory_bytes,
          static_cast<std::uint64_t>(std::max<std::int64_t>(charged_, 0)) + stack + wanted);
}

}  // namespace rasqal_ext
