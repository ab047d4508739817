#pragma once

#include <atomic>
#include <cstddef>
#include <functional>
#include <memory>
#include <mutex>
#include <set>

#include "plugin/server/http.h"

struct MHD_Daemon;

namespace rasqal_ext::server {

/// HTTP, on libmicrohttpd. Each connection has a thread, so a slow request holds up no other.
class Listener {
 public:
  struct Limits {
    std::size_t body_bytes = 16 << 20;
    std::size_t connections = 128;
  };
  /// The request lives until the last piece of the response has been taken.
  using Handler = std::function<Response(const Request&)>;

  /// It takes over a socket that listens.
  Listener(int socket, Limits limits, Handler handler);
  /// Gives the running requests a moment to end, and cancels those that do not.
  ~Listener();
  Listener(const Listener&) = delete;
  Listener& operator=(const Listener&) = delete;

  /// libmicrohttpd does not watch a connection while its request runs, so call this often.
  void cancel_abandoned_requests();

 private:
  class Exchange;
  friend struct Callbacks;

  void wait_for_requests();

  Limits limits_;
  Handler handler_;
  std::atomic<std::size_t> connections_ = 0;
  std::atomic<bool> is_ending_ = false;
  std::mutex lock_;
  std::set<Exchange*> running_;
  std::unique_ptr<MHD_Daemon, void (*)(MHD_Daemon*)> daemon_;
};

}  // namespace rasqal_ext::server
