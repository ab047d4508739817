#pragma once

#include <stdexcept>
#include <string>
#include <utility>

namespace rasqal_ext {

/// A position in a query or a data file. Lines and columns count from 1; 0 is unknown.
struct Place {
  int line = 0;
  int column = 0;
};

/// Ends the query. The host layer catches it and hands it to the application's log handler.
class Failure : public std::runtime_error {
 public:
  /// `source` is the IRI of the file that `place` is in; empty stands for the query itself.
  explicit Failure(const std::string& message, Place place = {}, std::string source = {})
      : std::runtime_error(message), place_(place), source_(std::move(source)) {}

  Place place() const { return place_; }
  const std::string& source() const { return source_; }

 private:
  Place place_;
  std::string source_;
};

/// A limit was reached or the query was cancelled. Neither SILENT nor `safe` may swallow this.
class LimitExceeded : public Failure {
 public:
  using Failure::Failure;
};

/// The sandbox, `noNet` or the query's language forbids what the query asked for.
class NotPermitted : public Failure {
 public:
  using Failure::Failure;
};

/// A fault of the plugin's own. It is no Failure, so that SILENT and `safe` cannot hide it.
class InvariantViolation : public std::logic_error {
 public:
  explicit InvariantViolation(const char* invariant)
      : std::logic_error(std::string("internal error in rasqal-ext: it should hold that ") + invariant) {}
};

/// Unlike `assert`, it is in every build, and ends the request instead of the host.
inline void check_invariant(bool holds, const char* invariant) {
  if (!holds) [[unlikely]]
    throw InvariantViolation(invariant);
}

}  // namespace rasqal_ext
