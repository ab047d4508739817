#pragma once

#include <memory>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "ldscript/syntax/syntax.h"

/// The syntax tree of SPARQL expressions and LDScript statements. Chains of operators and of
/// statements are flat, so a tree is only as deep as its text is nested.
namespace rasqal_ext::syntax {

struct Constant {
  Value value;
};
struct Variable {
  std::string name;
};

/// A function that takes the values of its arguments. Built-ins and comparisons have `rq:` names.
struct Call {
  std::string iri;
  std::vector<ExpressionPtr> arguments;
};

/// Operators of one precedence, applied from the left.
struct Arithmetic {
  std::vector<ExpressionPtr> operands;
  std::string operators;  ///< one of `+-*/` between each two operands
};

/// A construct that decides which of its operands to evaluate, or that has no function of its own.
/// A Row is a list in which variables may be unbound.
struct Special {
  enum class Form {
    And,
    Or,
    If,
    Coalesce,
    Bound,
    In,
    Negate,
    UnaryPlus,
    Block,
    Return,
    Error,
    Safe,
    Throw,
    Row
  };

  Form form = Form::Block;
  std::vector<ExpressionPtr> operands;
};

struct Exists {
  Query query;                         ///< an ASK
  std::vector<std::string> mentioned;  ///< every variable that the pattern could take from outside
};

/// `query(...)`, or a query in the head of a `let` or `for`.
struct Embedded {
  std::variant<Query, Update> request;
};

/// A variable, or `(first... | rest . last...)`.
struct Pattern {
  std::string variable;
  std::vector<Pattern> first;
  std::string rest;
  std::vector<Pattern> last;

  bool is_variable() const { return !variable.empty(); }
};

/// `let (select ?x ?y ...)` is written out as `let (((?x ?y)) = select ?x ?y ...)`, and `for` likewise.
struct Declaration {
  Pattern pattern;
  ExpressionPtr value;
};

struct Let {
  bool dynamic = false;
  std::vector<Declaration> declarations;
  ExpressionPtr body;
};
struct For {
  Declaration loop;
  ExpressionPtr body;
};
struct Set {
  std::string variable;
  ExpressionPtr value;
};

struct Try {
  ExpressionPtr body;
  std::string variable;
  ExpressionPtr handler;
};

/// STTL's `group`. An aggregate collects the solutions, and their texts are made where the group stands, so
/// that they get the indentation of the boxes around it.
struct TextGroup {
  Declaration solutions;
  ExpressionPtr text;
  ExpressionPtr separator;
  bool distinct = false;
};

struct FunctionDefinition {
  std::string iri;  ///< empty for an anonymous function
  std::vector<Pattern> parameters;
  ExpressionPtr body;
  std::vector<std::string> annotations;  ///< in lower case, with their `@`
  Place place;
};

struct Lambda {
  FunctionDefinition definition;
  std::string text;
};

struct Expression {
  std::variant<Constant, Variable, Call, Arithmetic, Special, Exists, Embedded, Let, For, Set, Try, TextGroup,
               Lambda>
      node;
  Place place;

  template <class Node>
  const Node* as() const {
    return std::get_if<Node>(&node);
  }
};

template <class Node>
ExpressionPtr make_expression(Place place, Node node) {
  return std::make_shared<const Expression>(Expression{std::move(node), place});
}

/// From left to right.
std::vector<std::string> variables_of(const Pattern& pattern);
/// The name, if the expression is just a variable; else null.
const std::string* as_variable(const Expression& expression);
/// The operands of an outermost chain of `&&`, or else the expression itself.
std::vector<ExpressionPtr> conjuncts(const ExpressionPtr& expression);

}  // namespace rasqal_ext::syntax
