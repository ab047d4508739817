// The SPARQL client in several threads, inside its own sink, and after a fork.
#include <arpa/inet.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <future>
#include <string>
#include <thread>

#include "catch.h"
#include "datatypes/limits/current_query.h"
#include "plugin/documents/sparql/protocol.h"

using namespace rasqal_ext;
using documents::SparqlClient;

namespace {

/// It serves one connection until that is closed. A query is a number, and gets as many rows, counting from
/// 0.
class OneThreadServer {
 public:
  OneThreadServer() {
    sockaddr_in place{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof(place);
    REQUIRE(bind(listener_, reinterpret_cast<sockaddr*>(&place), size) == 0);
    REQUIRE(listen(listener_, SOMAXCONN) == 0);
    getsockname(listener_, reinterpret_cast<sockaddr*>(&place), &size);
    address = "http://127.0.0.1:" + std::to_string(ntohs(place.sin_port)) + "/";
    thread_ = std::thread([this] {
      while ((client_ = accept(listener_, nullptr, nullptr)) >= 0) {
        ++connections;
        serve();
        close(client_);
      }
    });
  }
  ~OneThreadServer() {
    shutdown(listener_, SHUT_RDWR);
    shutdown(client_, SHUT_RDWR);
    thread_.join();
    close(listener_);
  }
  OneThreadServer(const OneThreadServer&) = delete;
  OneThreadServer& operator=(const OneThreadServer&) = delete;

  std::string address;
  std::atomic<int> connections = 0;

 private:
  void serve() const {
    for (std::string request(4096, '\0'); recv(client_, request.data(), request.size(), 0) > 0;) {
      const int count = std::stoi(request.substr(request.find('=') + 1));
      std::string rows = "?n\t?padding\n";
      for (int row = 0; row < count; ++row)
        rows += std::to_string(row) + "\t'" + std::string(1000, 'a') + "'\n";
      const std::string reply =
          "HTTP/1.1 200 OK\r\nContent-Type: text/tab-separated-values\r\nContent-Length: " +
          std::to_string(rows.size()) + "\r\n\r\n" + rows;
      send(client_, reply.data(), reply.size(), MSG_NOSIGNAL);
    }
  }

  int listener_ = socket(AF_INET, SOCK_STREAM, 0);
  std::atomic<int> client_ = -1;
  std::thread thread_;
};

/// More than the sockets' buffers hold.
constexpr int many = 30'000;

/// Whether so many rows come, in order. `at_first_row` runs inside the sink.
bool gets_rows(const OneThreadServer& server, int count, absl::FunctionRef<void()> at_first_row = [] {}) {
  int next = 0;
  const bool has_ended = SparqlClient().select(server.address, {std::to_string(count), {"n"}}, "b",
                                               [&](std::span<const Value> row) {
                                                 if (next == 0) at_first_row();
                                                 return row[0].small_integer() == next++;
                                               });
  return has_ended && next == count;
}

}  // namespace

TEST_CASE("a sink may ask a server that is still busy with its reply, which is not held in memory") {
  const OneThreadServer server;
  Budget budget({.timeout_ms = 120'000, .memory_bytes = 8 << 20});
  const CurrentQueryScope scope({&budget});
  CHECK(
      gets_rows(server, many, [&] { CHECK(gets_rows(server, many, [&] { CHECK(gets_rows(server, 3)); })); }));
}

TEST_CASE("threads share the connections to a server") {
  const OneThreadServer server;
  std::array<std::future<bool>, 3> threads;
  for (auto& thread : threads) {
    thread = std::async(std::launch::async, [&] {
      return gets_rows(server, 1) && gets_rows(server, 2'000, [&] { gets_rows(server, 1); });
    });
  }
  for (auto& thread : threads) CHECK(thread.get());
}

TEST_CASE("another thread may cancel in the middle of a reply") {
  const OneThreadServer server;
  std::atomic<bool> is_cancelled = false;
  Budget budget({}, &is_cancelled);
  const CurrentQueryScope scope({&budget});
  CHECK_THROWS_AS(gets_rows(server, many, [&] { std::thread([&] { is_cancelled = true; }).join(); }),
                  LimitExceeded);
}

TEST_CASE("the child of a fork leaves its parent's connection alone") {
  const OneThreadServer server;
  CHECK(gets_rows(server, 1));
  const pid_t child = fork();
  if (child == 0) {
    // The server is still with the parent, so only that connection could get an answer.
    Budget budget({.timeout_ms = 300});
    const CurrentQueryScope scope({&budget});
    try {
      gets_rows(server, 1);
    } catch (const LimitExceeded&) {
      _exit(0);
    }
    _exit(1);
  }
  int status = -1;
  waitpid(child, &status, 0);
  CHECK(status == 0);
  CHECK(gets_rows(server, 2));
  CHECK(server.connections == 1);
}
