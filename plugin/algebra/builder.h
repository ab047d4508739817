#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "plugin/algebra/tree.h"
#include "plugin/algebra/window.h"
#include "plugin/redland/private_world.h"

namespace rasqal_ext::algebra {

using syntax::Term;
using TriplePattern = std::array<Term, 3>;

struct Aggregate {
  syntax::Aggregate::Function function = syntax::Aggregate::Function::Count;
  bool distinct = false;
  std::optional<Expression> argument;  ///< empty for COUNT(*)
  std::string separator = " ";
  std::string variable;
};

struct OrderKey {
  Expression expression;
  bool descending = false;
};

/// Builds one Tree from the leaves up. Each method takes over the nodes that it is given, and every
/// node that was made must end up in the tree.
class Builder {
 public:
  explicit Builder(redland::PrivateWorld& private_world);

  /// One solution that binds nothing.
  Node unit();
  Node triples(std::span<const TriplePattern> patterns);
  /// Triple patterns with a generated predicate, which carry two arguments each.
  Node table(std::shared_ptr<const TableFunction> function, const std::vector<Term>& arguments);
  /// One solution: the arguments with which the query is run under Passing::AsValues.
  Node parameters(const std::vector<std::string>& names);
  Node values(const syntax::Values& values);
  Node service(const syntax::Service& service);

  Node join(Node left, Node right);
  Node left_join(Node left, Node right, const std::vector<Expression>& conditions);
  Node minus(Node left, Node right);
  Node union_of(Node left, Node right);
  Node filter(Node input, const Expression& condition);
  Node bind(Node input, const std::string& variable, const Expression& expression);
  Node in_graph(const Term& name, Node input);

  Node group(Node input, const std::vector<std::string>& keys, const std::vector<Aggregate>& aggregates);
  Node order(Node input, const std::vector<OrderKey>& keys);
  Node project(Node input, const std::vector<std::string>& variables);
  Node distinct(Node input);
  Node slice(Node input, const Window& window);

  /// A variable that no query can name.
  std::string new_variable();

  /// The root is a projection, perhaps under `distinct` and then `slice`.
  Tree finish(Node root) &&;

 private:
  using OwnedExpression = redland::Owned<rasqal_expression, rasqal_free_expression>;

  rasqal_world* world() const { return private_world_.rasqal(); }
  rasqal_query* query() const { return private_world_.query(); }
  Node binary(redland::Algebra operation, Node left, Node right);
  Node call_table(const std::string& name, Tree::TableCall call, const std::vector<Term>& arguments);
  redland::Variable variable(const std::string& name);
  redland::Sequence variables(const std::vector<std::string>& names);
  redland::Literal literal(const Term& term);
  OwnedExpression expression(const Expression& expression);
  OwnedExpression call(const std::string& iri, redland::Sequence arguments, unsigned flags);
  OwnedExpression aggregate(const Aggregate& aggregate);

  redland::PrivateWorld& private_world_;
  Tree tree_;
  absl::flat_hash_map<std::string, redland::Variable> known_variables_;
  std::size_t invented_ = 0;
};

}  // namespace rasqal_ext::algebra
