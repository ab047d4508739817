#pragma once

#include <csignal>
#include <ctime>

namespace rasqal_ext::storage::sql {

/// While it lives, a client library that writes to a lost connection gets an error, and does not end the
/// host.
class SigpipeGuard {
 public:
  SigpipeGuard() {
    sigemptyset(&sigpipe_);
    sigaddset(&sigpipe_, SIGPIPE);
    pthread_sigmask(SIG_BLOCK, &sigpipe_, &hosts_mask_);
  }
  ~SigpipeGuard() {
    if (sigismember(&hosts_mask_, SIGPIPE) == 1) return;
    const timespec at_once{};
    sigtimedwait(&sigpipe_, nullptr, &at_once);
    pthread_sigmask(SIG_UNBLOCK, &sigpipe_, nullptr);
  }
  SigpipeGuard(const SigpipeGuard&) = delete;
  SigpipeGuard& operator=(const SigpipeGuard&) = delete;

 private:
  sigset_t sigpipe_{};
  sigset_t hosts_mask_{};
};

}  // namespace rasqal_ext::storage::sql
