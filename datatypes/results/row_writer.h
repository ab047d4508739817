#pragma once

#include <span>
#include <string>

#include "datatypes/value.h"

namespace rasqal_ext {

/// Receives the answer of one request: a boolean alone, or `begin`, the rows, and `end`.
/// A request that fails never reaches `end`, so no document is closed short.
class RowWriter {
 public:
  virtual ~RowWriter() = default;

  virtual void boolean(bool truth) = 0;
  virtual void begin(std::span<const std::string> columns) = 0;
  /// One value a column, lent for this call. False when no more rows are wanted.
  virtual bool row(std::span<const Value> values) = 0;
  virtual void end() = 0;
};

}  // namespace rasqal_ext
