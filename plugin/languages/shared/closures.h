#pragma once

#include <functional>
#include <memory>
#include <string>

#include "plugin/algebra/extensions.h"

/// The algebra's two extension points, for front ends that work on one node at a time.
namespace rasqal_ext::languages {

using NodeFunction = std::function<Value(ldscript::Context&, const Value& node)>;

/// An expression that reads one variable. It may have effects or end the query, so the planner calls it
/// exactly where the tree has it.
algebra::Expression function_of(std::string variable, NodeFunction body);
/// One that depends only on the node. Several threads may call `body` at once, so it copies no counted value.
/// As a filter it may run before the others beside it.
algebra::Expression pure_function_of(std::string variable, std::function<Value(const Value& node)> body);

/// Whether the variable is a literal, or else whether it is not. An endpoint can evaluate it too.
algebra::Expression literal_test(const std::string& variable, bool wants_literal);

using NodeSink = absl::FunctionRef<bool(TermId)>;
/// False when the sink stopped it.
using Expansion = std::function<bool(ldscript::Context&, const Value& node, NodeSink)>;

/// A table function that reads its first argument and binds its second. `binding` is as in its traits.
std::shared_ptr<const algebra::TableFunction> expansion_function(std::string name, Expansion body,
                                                                 syntax::ExpressionPtr binding = nullptr);
/// A table function that binds its one argument, and with which a join starts. Its body gets no node, and
/// reads no graph.
std::shared_ptr<const algebra::TableFunction> source_function(std::string name, Expansion body);

}  // namespace rasqal_ext::languages
