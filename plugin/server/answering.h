#pragma once

#include <rasqal-ext-database.h>

#include <memory>

#include "plugin/server/guard.h"

namespace rasqal_ext::server {

/// What the parts of the server share. Any thread may use it.
struct Service {
  database::Database& database;
  const Guard& guard;
};

/// Collects what the library says while it runs one request, and makes the response.
class Answering {
 public:
  explicit Answering(const Request& request) : request_(request) {}

  database::Caller caller() const;
  /// In the format that the client likes best. A short answer is whole before its status is chosen.
  Response stream(std::unique_ptr<database::Answer> answer) const;
  /// Runs it to its end, and gives what it has printed in place of its answer.
  Response printed_by(database::Answer& answer) const;
  Response with_warnings(Response response) const;

 private:
  struct Said {
    std::vector<std::string> warnings;
    std::string printed;
  };

  const Request& request_;
  /// A streamed answer outlives this object.
  std::shared_ptr<Said> said_ = std::make_shared<Said>();
};

}  // namespace rasqal_ext::server
