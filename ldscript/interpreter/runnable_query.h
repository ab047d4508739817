#pragma once

#include <cstddef>
#include <limits>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "ldscript/data_access.h"
#include "ldscript/values/solutions.h"

namespace rasqal_ext::ldscript {

/// A prepared query or update whose result is wanted as a value.
class RunnableQuery {
 public:
  /// Where the value of a column goes. A column past the last is unbound.
  struct Target {
    std::size_t column;
    std::size_t slot;
  };

  RunnableQuery(const syntax::Query& query, std::vector<std::string> parameters, Passing passing,
                QueryCompiler& queries, ExpressionCompiler& expressions);
  RunnableQuery(const syntax::Update& update, std::vector<std::string> parameters, QueryCompiler& queries,
                ExpressionCompiler& expressions);

  /// A dt:mappings of at most `rows_wanted` solutions, a boolean or a dt:graph.
  Value run(Context& context, Arguments arguments,
            std::size_t rows_wanted = std::numeric_limits<std::size_t>::max()) const;
  /// Of a SELECT: stores the values of its first solution, or unbound ones, with no dt:mappings in between.
  void run_into(Context& context, Arguments arguments, std::span<const Target> targets, Value* slots) const;
  const std::vector<std::string>& columns() const { return prepared_->columns(); }
  bool is_pure() const { return prepared_->is_pure(); }

 private:
  syntax::Query::Form form_ = syntax::Query::Form::Construct;
  std::shared_ptr<const PreparedQuery> prepared_;
  Columns columns_;
};

}  // namespace rasqal_ext::ldscript
