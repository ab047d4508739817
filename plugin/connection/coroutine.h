#pragma once

#include <ucontext.h>

#include <cstddef>
#include <exception>
#include <functional>
#include <memory>

#include "datatypes/limits/current_query.h"

namespace rasqal_ext::connection {

/// A large stack, of which only the pages in use take memory.
class Stack {
 public:
  Stack();
  ~Stack();
  Stack(const Stack&) = delete;
  Stack& operator=(const Stack&) = delete;

  std::byte* bottom() const { return bottom_; }
  std::size_t size() const { return size_; }
  /// Gives back the pages that a deep recursion touched.
  void trim() noexcept;

 private:
  std::byte* bottom_ = nullptr;
  std::size_t size_;
};

/// Runs a query on a stack of the plugin's own. So recursion does not depend on the host's thread,
/// and operators that push rows can pause until the application asks for more.
class Coroutine {
 public:
  /// The stack is `spare`, if there is one, and becomes the spare afterwards.
  Coroutine(std::unique_ptr<Stack>& spare, CurrentQuery query, std::function<void()> body);
  /// The body must have ended, or never begun.
  ~Coroutine();
  Coroutine(const Coroutine&) = delete;
  Coroutine& operator=(const Coroutine&) = delete;

  /// Until the body suspends or ends. Throws what the body throws.
  void resume();
  /// For the body, outside any catch block.
  void suspend();
  bool has_ended() const { return has_ended_; }

 private:
  static void enter();

  std::unique_ptr<Stack>& spare_;
  std::unique_ptr<Stack> stack_;
  CurrentQuery query_;
  std::function<void()> body_;
  ucontext_t own_{};
  ucontext_t caller_{};
  std::exception_ptr thrown_;
  bool has_ended_ = false;
  /// AddressSanitizer must be told of each change of stack.
  const void* caller_bottom_ = nullptr;
  std::size_t caller_size_ = 0;
};

}  // namespace rasqal_ext::connection
