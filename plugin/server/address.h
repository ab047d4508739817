#pragma once

#include <sys/socket.h>

#include <string>
#include <string_view>

namespace rasqal_ext::server {

/// Where the server listens.
class Address {
 public:
  /// `[HOST:]PORT`, with an IPv6 address in brackets. The host is loopback unless it is given.
  explicit Address(std::string_view text);

  const std::string& host() const { return host_; }
  bool is_loopback() const;
  /// The socket, which the caller owns. Connections wait until it accepts them.
  int listen();
  /// After `listen`, which chooses a port for 0.
  std::string url() const;

 private:
  std::string host_ = "127.0.0.1";
  std::string port_;
  sockaddr_storage resolved_{};
  socklen_t size_ = 0;
};

/// Whether the host of a URL is an IP address.
bool is_numeric_host(std::string_view host);

}  // namespace rasqal_ext::server
