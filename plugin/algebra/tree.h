#pragma once

#include <absl/container/flat_hash_map.h>

#include <array>
#include <cstdio>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "ldscript/syntax/scope.h"
#include "plugin/algebra/extensions.h"
#include "plugin/redland/handles.h"
#include "plugin/redland/layouts.h"

namespace rasqal_ext::algebra {

using Node = redland::Owned<redland::AlgebraNode, redland::rasqal_free_algebra_node>;

/// The aggregates that are a Rasqal operation on one argument.
inline constexpr std::array<std::pair<syntax::Aggregate::Function, rasqal_op>, 6> aggregate_operations{{
    {syntax::Aggregate::Function::Count, RASQAL_EXPR_COUNT},
    {syntax::Aggregate::Function::Sum, RASQAL_EXPR_SUM},
    {syntax::Aggregate::Function::Min, RASQAL_EXPR_MIN},
    {syntax::Aggregate::Function::Max, RASQAL_EXPR_MAX},
    {syntax::Aggregate::Function::Avg, RASQAL_EXPR_AVG},
    {syntax::Aggregate::Function::Sample, RASQAL_EXPR_SAMPLE},
}};

/// A tree of Rasqal's algebra nodes, with what its generated IRIs stand for.
struct Tree {
  struct TableCall {
    std::shared_ptr<const TableFunction> function;  ///< null for the query's parameters
    std::size_t arity = 0;
  };
  /// What Rasqal's SERVICE node has no room for.
  struct ServiceDetails {
    syntax::Term endpoint;
    std::string prologue;
    std::string group_text;
    std::vector<std::string> variables;
    syntax::VariableSet certain;
  };

  void print(FILE* output) const { redland::rasqal_algebra_node_print(root.get(), output); }

  std::vector<redland::VariableTable> variables;
  redland::Sequence triples;  ///< basic graph patterns only borrow theirs
  absl::flat_hash_map<std::string, Expression> functions;
  absl::flat_hash_map<const redland::AlgebraNode*, TableCall> tables;
  absl::flat_hash_map<const redland::AlgebraNode*, ServiceDetails> services;
  Node root;
};

/// The group of an EXISTS, under a projection of the variables that it may take from outside.
struct Existence {
  Tree tree;
  bool is_negated = false;
};

}  // namespace rasqal_ext::algebra
