#pragma once

#include <functional>
#include <span>

#include "plugin/languages/versa/syntax.h"

/// Expressions that depend on nothing but their context, have no effect and cannot fail. They need no Run,
/// so the planner may move them, remember their results, and evaluate them on several threads.
namespace rasqal_ext::languages::versa {

/// Its result may be borrowed from it.
using PlainExpression = std::function<Item(const Item& context)>;

/// Null for any other expression.
PlainExpression compile_plain(const Phrase& phrase);

/// A chain of arithmetic, with one operator between each two values.
Item calculate(std::span<const Item> values, std::span<const Operator> operators);

}  // namespace rasqal_ext::languages::versa
