#include "datatypes/limits/current_query.h"

#include <atomic>
#include <new>
#include <utility>

namespace rasqal_ext {
namespace {

thread_local CurrentQuery current;
/// Until a query has a memory limit, allocations are spared the lookup of `current`.
std::atomic<bool> is_memory_metered = false;

}  // namespace

CurrentQuery current_query() { return current; }

Budget& current_budget() {
  if (current.budget != nullptr) return *current.budget;
  thread_local Budget outside_a_query;
  return outside_a_query;
}

void charge_current_query(std::int64_t bytes) noexcept {
  if (is_memory_metered.load(std::memory_order_relaxed) && current.budget != nullptr)
    current.budget->charge_memory(bytes);
}

const CustomDatatype* find_custom_datatype(std::string_view iri) {
  if (current.datatypes == nullptr) return nullptr;
  const auto found = current.datatypes->find(iri);
  return found == current.datatypes->end() ? nullptr : &found->second;
}

CurrentQueryScope::CurrentQueryScope(CurrentQuery query) : outer_(std::exchange(current, query)) {
  if (query.budget != nullptr && query.budget->limits().memory_bytes != 0)
    is_memory_metered.store(true, std::memory_order_relaxed);
}

CurrentQueryScope::~CurrentQueryScope() { current = outer_; }

}  // namespace rasqal_ext

// The linker's --wrap sends the plugin's own calls of `new` and `delete` here. The allocator stays the
// host's.
extern "C" {

void* __real__Znwm(std::size_t size);
void* __real__ZnwmRKSt9nothrow_t(std::size_t size, const std::nothrow_t& tag) noexcept;
void __real__ZdlPvm(void* memory, std::size_t size) noexcept;

void* __wrap__Znwm(std::size_t size) {
  void* memory = __real__Znwm(size);
  rasqal_ext::charge_current_query(static_cast<std::int64_t>(size));
  return memory;
}

void* __wrap__ZnwmRKSt9nothrow_t(std::size_t size, const std::nothrow_t& tag) noexcept {
  void* memory = __real__ZnwmRKSt9nothrow_t(size, tag);
  if (memory != nullptr) rasqal_ext::charge_current_query(static_cast<std::int64_t>(size));
  return memory;
}

void __wrap__ZdlPvm(void* memory, std::size_t size) noexcept {
  if (memory != nullptr) rasqal_ext::charge_current_query(-static_cast<std::int64_t>(size));
  __real__ZdlPvm(memory, size);
}
}
