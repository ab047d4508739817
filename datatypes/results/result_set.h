#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "datatypes/results/row_writer.h"

namespace rasqal_ext {

/// An answer as triples, in the result-set vocabulary of the W3C test suites. `rs:index` counts from 1.
class ResultSetWriter final : public RowWriter {
 public:
  using TripleSink = std::function<void(const Value& subject, const Value& predicate, const Value& object)>;

  /// `new_blank` gives the nodes of the set, its solutions and their bindings.
  ResultSetWriter(std::function<Value()> new_blank, TripleSink sink);

  void boolean(bool truth) override;
  void begin(std::span<const std::string> columns) override;
  bool row(std::span<const Value> values) override;
  void end() override {}

 private:
  std::function<Value()> new_blank_;
  TripleSink sink_;
  struct {
    Value solution, index, binding, variable, value;
  } properties_;
  Value set_;
  std::vector<Value> names_;
  std::int64_t rows_ = 0;
};

}  // namespace rasqal_ext
