#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "datatypes/container.h"
#include "datatypes/results/row_writer.h"
#include "functions/function.h"

namespace rasqal_ext::ldscript {

/// Variable names without `?`, shared by the solutions of one query.
using Columns = std::shared_ptr<const std::vector<std::string>>;

/// A dt:mapping.
class Solution final : public Container {
 public:
  Solution(Columns names, Arguments row) : columns(std::move(names)), values(row.begin(), row.end()) {}

  /// Unbound if the variable is, or if there is no such column.
  Value value_of(std::string_view variable) const;
  /// A list `("?name" value)` for each bound variable.
  std::vector<Value> pairs() const;
  void clear() override { values.assign(values.size(), Value{}); }

  Columns columns;
  std::vector<Value> values;

 private:
  void print_content(std::string& out) const override;
};

/// A dt:mappings. Its items are Solutions with the same columns.
class Solutions final : public Sequence {
 public:
  explicit Solutions(Columns names) : Sequence({}), columns(std::move(names)) {}

  void add(Arguments row);
  void write_to(RowWriter& writer) const;

  Columns columns;

 private:
  void print_content(std::string& out) const override;
};

Columns make_columns(std::vector<std::string> names);
inline Value make_solutions(Columns columns) {
  return Value::make<Solutions>(Kind::Mappings, std::move(columns));
}
/// `x` for `?x`, `$x` or `x`.
std::string_view without_sigil(std::string_view variable);

}  // namespace rasqal_ext::ldscript
