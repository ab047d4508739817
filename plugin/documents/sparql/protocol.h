#pragma once

#include <absl/functional/function_ref.h>

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "datatypes/failure.h"
#include "datatypes/value.h"

/// A client of the SPARQL 1.1 Protocol.
namespace rasqal_ext::documents {

struct SelectQuery {
  std::string text;
  /// The order of a row's terms. A reply may have others, and may lack some.
  std::vector<std::string> variables;
  /// Its LIMIT. A reply with so many rows is whole, even if that is the server's cap too.
  std::optional<std::uint64_t> limit;
};

/// The server answered with an error.
class Refused : public Failure {
 public:
  Refused(const std::string& message, int http_status) : Failure(message), status(http_status) {}

  /// Whether a shorter or simpler query might be answered. Many servers say 500 to one that they cannot plan.
  bool blames_the_query() const {
    return status == 400 || status == 413 || status == 414 || status == 500 || status == 501;
  }

  int status;
};

/// The server's cap on rows was reached. Those that came are right, but there may be more.
class CutShort : public Failure {
 public:
  using Failure::Failure;
};

/// A server's labels hold only within one reply.
inline std::string split_blanks_warning(const std::string& server) {
  return server +
         " gave blank nodes in several replies, so one node may show as two, and a join on it may fail";
}

/// The calls of one request to one or more services. It counts them against the `requests` limit.
class SparqlClient {
 public:
  /// An empty token leaves the credentials to the environment and `~/.netrc`.
  explicit SparqlClient(std::string bearer_token = {}) : bearer_token_(std::move(bearer_token)) {}

  /// Gives each row as it arrives, so rows may come before a Failure. The sink may send other queries. False
  /// when it stopped the reply. A blank node's label is `blank_prefix` and a number, one for each of the
  /// server's labels.
  bool select(const std::string& address, const SelectQuery& query, const std::string& blank_prefix,
              absl::FunctionRef<bool(std::span<const Value>)> sink);
  /// It is never sent twice.
  void update(const std::string& address, const std::string& text);

  /// Whether each request is printed on standard error.
  bool explains = false;

 private:
  void begin_request(const std::string& address, const std::string& text);

  std::string bearer_token_;
  std::uint64_t requests_ = 0;
};

}  // namespace rasqal_ext::documents
