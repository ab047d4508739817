#include "plugin/connection/coroutine.h"

#include <sys/mman.h>
#include <sys/resource.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <new>
#include <utility>

// Null unless AddressSanitizer is loaded.
extern "C" {
[[gnu::weak]] void __sanitizer_start_switch_fiber(void** fake_stack, const void* bottom, std::size_t size);
[[gnu::weak]] void __sanitizer_finish_switch_fiber(void* fake_stack, const void** old_bottom,
                                                   std::size_t* old_size);
[[gnu::weak]] void __asan_unpoison_memory_region(const volatile void* start, std::size_t size);
}

namespace rasqal_ext::connection {
namespace {

constexpr std::size_t largest_stack = 512 << 20;
constexpr std::size_t smallest_stack = 4 << 20;
constexpr std::size_t share_of_address_space = 8;
constexpr std::size_t guard_size = 64 << 10;
/// Left below the budget's floor, for C libraries and the application's functions.
constexpr std::size_t reserve = 2 << 20;
constexpr std::size_t kept_resident = 256 << 10;

thread_local Coroutine* entering = nullptr;

std::size_t wanted_size() {
  rlimit address_space{RLIM_INFINITY, RLIM_INFINITY};
  getrlimit(RLIMIT_AS, &address_space);
  return std::bit_floor(std::clamp<std::size_t>(address_space.rlim_cur / share_of_address_space,
                                                smallest_stack, largest_stack));
}

void start_switch(void** fake_stack, const void* bottom, std::size_t size) {
  if (__sanitizer_start_switch_fiber != nullptr) __sanitizer_start_switch_fiber(fake_stack, bottom, size);
}

void finish_switch(void* fake_stack, const void** old_bottom, std::size_t* old_size) {
  if (__sanitizer_finish_switch_fiber != nullptr)
    __sanitizer_finish_switch_fiber(fake_stack, old_bottom, old_size);
}

}  // namespace

Stack::Stack() : size_(wanted_size()) {
  for (; size_ >= smallest_stack; size_ /= 2) {
    void* mapped = mmap(nullptr, size_, PROT_READ | PROT_WRITE,
                        MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_STACK, -1, 0);
    if (mapped == MAP_FAILED) continue;
    bottom_ = static_cast<std::byte*>(mapped);
    mprotect(bottom_, guard_size, PROT_NONE);
    madvise(bottom_, size_, MADV_NOHUGEPAGE);
    return;
  }
  throw std::bad_alloc();
}

Stack::~Stack() { munmap(bottom_, size_); }

void Stack::trim() noexcept {
  // Releasing takes as long as a small query, which never reaches the page beyond the kept ones.
  constexpr std::size_t page = 4096;
  const std::size_t spare = size_ - kept_resident;
  // A coroutine's outermost calls never return, so the sanitizer would go on guarding their frames.
  if (__asan_unpoison_memory_region != nullptr) __asan_unpoison_memory_region(bottom_ + spare, kept_resident);
  static constexpr std::array<std::byte, page> untouched{};
  if (std::memcmp(bottom_ + spare - page, untouched.data(), page) != 0)
    madvise(bottom_, spare, MADV_DONTNEED);
}

Coroutine::Coroutine(std::unique_ptr<Stack>& spare, CurrentQuery query, std::function<void()> body)
    : spare_(spare),
      stack_(spare ? std::move(spare) : std::make_unique<Stack>()),
      query_(query),
      body_(std::move(body)) {
  getcontext(&own_);
  own_.uc_stack = {stack_->bottom(), 0, stack_->size()};
  makecontext(&own_, enter, 0);
  query_.budget->set_stack(reinterpret_cast<std::uintptr_t>(stack_->bottom() + reserve),
                           reinterpret_cast<std::uintptr_t>(stack_->bottom() + stack_->size()));
}

Coroutine::~Coroutine() {
  stack_->trim();
  spare_ = std::move(stack_);
}

void Coroutine::enter() {
  Coroutine& self = *entering;
  finish_switch(nullptr, &self.caller_bottom_, &self.caller_size_);
  try {
    self.body_();
  } catch (...) {
    self.thrown_ = std::current_exception();
  }
  self.has_ended_ = true;
  self.suspend();
}

void Coroutine::resume() {
  const CurrentQueryScope scope(query_);
  entering = this;
  void* fake_stack = nullptr;
  start_switch(&fake_stack, stack_->bottom(), stack_->size());
  swapcontext(&caller_, &own_);
  finish_switch(fake_stack, nullptr, nullptr);
  if (thrown_) std::rethrow_exception(std::exchange(thrown_, nullptr));
}

void Coroutine::suspend() {
  void* fake_stack = nullptr;
  start_switch(has_ended_ ? nullptr : &fake_stack, caller_bottom_, caller_size_);
  swapcontext(&own_, &caller_);
  finish_switch(fake_stack, &caller_bottom_, &caller_size_);
}

}  // namespace rasqal_ext::connection
