#pragma once

#include <string>
#include <vector>

#include "plugin/algebra/tree.h"
#include "plugin/redland/private_world.h"

/// From the syntax tree to the algebra, after SPARQL 1.1 section 18.2.
namespace rasqal_ext::languages::sparql {

struct Translation {
  redland::PrivateWorld& private_world;
  ldscript::ExpressionCompiler& expressions;
  std::vector<std::string> parameters;
  /// Under AsValues, they are joined in at the start of the pattern.
  ldscript::Passing passing = ldscript::Passing::AsValues;
};

/// Each once.
std::vector<std::string> variables_of(const std::vector<syntax::Binding>& bindings);

/// The solutions of a query of any form, projected on `columns`.
algebra::Tree translate(const Translation& translation, const syntax::Query& query,
                        const std::vector<std::string>& columns);

}  // namespace rasqal_ext::languages::sparql
