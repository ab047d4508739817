#include "datatypes/budget.h"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <string>

#include "datatypes/failure.h"

namespace rasqal_ext {
namespace {

constexpr std::int64_t ticks_between_polls = 4096;
constexpr std::chrono::milliseconds time_between_memory_checks{2};

constexpr std::array<LimitName, 9> names{{
    {"query-size", "bytes of query text", &Limits::query_bytes},
    {"nesting", "levels of nesting", &Limits::nesting},
    {"recursion", "nested calls", &Limits::recursion},
    {"digits", "digits in a number", &Limits::digits},
    {"list-size", "items in a list", &Limits::list_items},
    {"string-size", "bytes in a string", &Limits::string_bytes},
    {"regex-steps", "steps in a regular expression match", &Limits::regex_steps},
    {"timeout", "milliseconds", &Limits::timeout_ms},
    {"memory", "bytes of memory", &Limits::memory_bytes},
}};

/// A plugin cannot replace its host's allocator, so memory is the growth of the whole process.
std::uint64_t resident_bytes() {
  std::uint64_t mapped_pages = 0;
  std::uint64_t resident_pages = 0;
  std::ifstream("/proc/self/statm") >> mapped_pages >> resident_pages;
  return resident_pages * static_cast<std::uint64_t>(sysconf(_SC_PAGESIZE));
}

}  // namespace

std::span<const LimitName> limit_names() { return names; }

Budget::Budget(const Limits& limits, const std::atomic<bool>* cancelled)
    : limits_(limits), cancelled_(cancelled), started_(Clock::now()), memory_checked_(started_) {
  if (limits_.memory_bytes != 0) resident_at_start_ = resident_bytes();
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
  if (limits_.timeout_ms == 0 && limits_.memory_bytes == 0) return;
  const Clock::time_point now = Clock::now();
  const auto elapsed = std::chrono::ceil<std::chrono::milliseconds>(now - started_);
  require(&Limits::timeout_ms, static_cast<std::uint64_t>(elapsed.count()));
  if (limits_.memory_bytes != 0 && now - memory_checked_ >= time_between_memory_checks) {
    memory_checked_ = now;
    check_memory(0);
  }
}

void Budget::check_memory(std::uint64_t wanted) const {
  const std::uint64_t resident = std::max(resident_bytes(), resident_at_start_);
  require(&Limits::memory_bytes, resident - resident_at_start_ + wanted);
}

}  // namespace rasqal_ext
