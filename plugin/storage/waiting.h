#pragma once

#include <absl/functional/function_ref.h>

#include <string_view>

/// Waiting for another program. A query's timeout and its cancelling end each wait.
namespace rasqal_ext::storage {

inline constexpr int lock_wait_seconds = 10;

/// Tries until it succeeds, or until the timeout. A request that has none fails after `lock_wait_seconds`.
void wait_for_lock(std::string_view store, absl::FunctionRef<bool()> try_lock);
[[noreturn]] void fail_for_lock(std::string_view store);

void wait_until_readable(int socket);

}  // namespace rasqal_ext::storage
