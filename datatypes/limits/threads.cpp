#include "datatypes/limits/threads.h"

#include <pthread.h>
#include <sched.h>

#include <algorithm>
#include <csignal>
#include <deque>
#include <exception>

#include "datatypes/limits/current_query.h"
#include "datatypes/rebound.h"

namespace rasqal_ext {
namespace {

constexpr std::uint64_t most_threads = 256;
constexpr std::size_t stack_bytes = 8 << 20;
/// Far less than there is, since the calling thread runs a task on what is left of its own.
constexpr std::size_t stack_for_a_task = 256 << 10;

thread_local bool is_in_task = false;

unsigned cores() {
  cpu_set_t usable;
  return sched_getaffinity(0, sizeof usable, &usable) == 0 ? static_cast<unsigned>(CPU_COUNT(&usable)) : 1;
}

struct Task {
  void run() noexcept {
    const auto top = reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0));
    budget.set_stack(top - stack_for_a_task, top);
    const CurrentQueryScope scope({&budget, datatypes});
    const Rebound inside(is_in_task, true);
    try {
      body(number);
    } catch (...) {
      failure = std::current_exception();
    }
  }

  /// std::jthread can set neither the stack nor the signal mask.
  void start() noexcept {
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0) return;
    // Those of a fault must stay open: `mapped` answers SIGBUS.
    sigset_t blocked;
    sigfillset(&blocked);
    for (const int fault : {SIGBUS, SIGSEGV, SIGFPE, SIGILL}) sigdelset(&blocked, fault);
    const auto entry = [](void* task) -> void* {
      static_cast<Task*>(task)->run();
      return nullptr;
    };
    has_thread = pthread_attr_setstacksize(&attributes, stack_bytes) == 0 &&
                 pthread_attr_setsigmask_np(&attributes, &blocked) == 0 &&
                 pthread_create(&thread, &attributes, entry, this) == 0;
    pthread_attr_destroy(&attributes);
  }

  void finish() noexcept { has_thread ? static_cast<void>(pthread_join(thread, nullptr)) : run(); }

  absl::FunctionRef<void(unsigned)> body;
  unsigned number;
  const CustomDatatypes* datatypes;
  /// Each tick writes to it, so it shares no cache line with a neighbour's.
  alignas(128) Budget budget;
  std::exception_ptr failure;
  pthread_t thread{};
  bool has_thread = false;
};

}  // namespace

unsigned threads_allowed() {
  const CurrentQuery query = current_query();
  // The host's callbacks were not written for our threads.
  if (is_in_task || (query.datatypes != nullptr && !query.datatypes->empty())) return 1;
  const std::uint64_t wanted = current_budget().limits().threads;
  return static_cast<unsigned>(std::min(wanted != 0 ? wanted : cores(), most_threads));
}

void run_together(unsigned count, absl::FunctionRef<void(unsigned thread)> task) {
  Budget& budget = current_budget();
  budget.check_stack();
  std::deque<Task> tasks;
  for (unsigned number = 0; number < count; ++number)
    tasks.push_back({task, number, current_query().datatypes, budget.share(count)});
  for (unsigned number = 1; number < count; ++number) tasks[number].start();
  for (Task& each : tasks) each.finish();
  for (const Task& each : tasks) budget.absorb(each.budget);
  for (const Task& each : tasks) {
    if (each.failure) std::rethrow_exception(each.failure);
  }
}

}  // namespace rasqal_ext
