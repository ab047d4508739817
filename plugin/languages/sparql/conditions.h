#pragma once

#include "ldscript/data_access.h"
#include "ldscript/syntax/expression.h"
#include "plugin/algebra/extensions.h"

namespace rasqal_ext::languages::sparql {

algebra::Expression compile_expression(ldscript::ExpressionCompiler& compiler,
                                       const syntax::ExpressionPtr& source);
/// The same, with what the planner may assume of the rows that pass.
algebra::Expression compile_condition(ldscript::ExpressionCompiler& compiler,
                                      const syntax::ExpressionPtr& source);

}  // namespace rasqal_ext::languages::sparql
