#include "plugin/server/address.h"

#include <arpa/inet.h>
#include <netdb.h>
#include <netinet/in.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <charconv>
#include <cstdint>
#include <cstring>
#include <memory>
#include <system_error>

#include "plugin/program/arguments.h"

namespace rasqal_ext::server {
namespace {

std::string without_brackets(std::string_view host) {
  return std::string(host.starts_with('[') && host.ends_with(']') ? host.substr(1, host.size() - 2) : host);
}

}  // namespace

Address::Address(std::string_view text) {
  const std::size_t colon = text.rfind(':');
  port_ = text.substr(colon + 1);
  if (colon != std::string_view::npos && colon != 0) host_ = text.substr(0, colon);
  std::uint16_t port = 0;
  const auto [end, error] = std::from_chars(port_.data(), port_.data() + port_.size(), port);
  if (error != std::errc() || *end != '\0' || (host_.find(':') != std::string::npos && host_.front() != '['))
    throw program::UsageError("--serve takes [HOST:]PORT, such as 8080 or [::1]:8080, not '" +
                              std::string(text) + "'");

  const addrinfo hints{.ai_flags = AI_NUMERICSERV, .ai_socktype = SOCK_STREAM};
  addrinfo* first = nullptr;
  if (const int status = getaddrinfo(without_brackets(host_).c_str(), port_.c_str(), &hints, &first);
      status != 0)
    throw std::runtime_error("cannot find the address of '" + host_ + "': " + gai_strerror(status));
  const std::unique_ptr<addrinfo, decltype(&freeaddrinfo)> found(first, freeaddrinfo);
  size_ = found->ai_addrlen;
  std::memcpy(&resolved_, found->ai_addr, size_);
}

bool Address::is_loopback() const {
  if (resolved_.ss_family == AF_INET6) {
    sockaddr_in6 address{};
    std::memcpy(&address, &resolved_, sizeof address);
    return std::memcmp(&address.sin6_addr, &in6addr_loopback, sizeof in6addr_loopback) == 0;
  }
  sockaddr_in address{};
  std::memcpy(&address, &resolved_, sizeof address);
  return ntohl(address.sin_addr.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET;
}

int Address::listen() {
  const int made = socket(resolved_.ss_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
  const int on = 1;
  auto* address = reinterpret_cast<sockaddr*>(&resolved_);
  std::array<char, NI_MAXSERV> port{};
  if (made < 0 || setsockopt(made, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on) != 0 ||
      bind(made, address, size_) != 0 || ::listen(made, SOMAXCONN) != 0 ||
      getsockname(made, address, &size_) != 0 ||
      getnameinfo(address, size_, nullptr, 0, port.data(), port.size(), NI_NUMERICSERV) != 0) {
    const int cause = errno;
    if (made >= 0) close(made);
    throw std::system_error(cause, std::generic_category(), "cannot listen on " + host_ + ":" + port_);
  }
  port_ = port.data();
  return made;
}

std::string Address::url() const { return "http://" + host_ + ":" + port_ + "/"; }

bool is_numeric_host(std::string_view host) {
  in6_addr unused{};
  return inet_pton(host.starts_with('[') ? AF_INET6 : AF_INET, without_brackets(host).c_str(), &unused) == 1;
}

}  // namespace rasqal_ext::server
