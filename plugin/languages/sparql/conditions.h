#pragma once

#include <optional>

#include "ldscript/data_access.h"
#include "ldscript/syntax/expression.h"
#include "plugin/algebra/extensions.h"

namespace rasqal_ext::languages::sparql {

algebra::Expression compile_expression(ldscript::ExpressionCompiler& compiler,
                                       const syntax::ExpressionPtr& source);
/// The same, with what the planner may assume of the rows that pass.
algebra::Expression compile_condition(ldscript::ExpressionCompiler& compiler,
                                      const syntax::ExpressionPtr& source);

struct JoinableExists {
  const syntax::Query& query;
  bool is_negated;
};
/// Empty unless the condition is just an EXISTS or NOT EXISTS, of a group that can run as a part of the join.
std::optional<JoinableExists> joinable_exists(const algebra::Expression& condition);

}  // namespace rasqal_ext::languages::sparql
