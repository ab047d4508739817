#pragma once

#include <absl/functional/function_ref.h>

#include "ldscript/context.h"
#include "plugin/languages/tequila/blank_names.h"
#include "plugin/languages/tequila/syntax.h"

namespace rasqal_ext::languages::tequila {

/// Applies operators and functions. The error value is an unbound one.
class Evaluator {
 public:
  /// Gives the value of a Constant, a Variable or a Query.
  using Leaves = absl::FunctionRef<Value(const Expression&)>;

  Evaluator(ldscript::Context& context, BlankNames& blanks, Leaves leaves)
      : context_(context), blanks_(blanks), leaves_(leaves) {}

  Value evaluate(const Expression& expression);

 private:
  Value connect(const Expression& chain, bool decisive);
  Value apply(Operator infix, const Value& left, const Value& right);
  Value plus(const Value& left, const Value& right);
  Value like(const Value& text, const Value& pattern);
  Value call(const Expression& expression);

  ldscript::Context& context_;
  BlankNames& blanks_;
  Leaves leaves_;
};

}  // namespace rasqal_ext::languages::tequila
