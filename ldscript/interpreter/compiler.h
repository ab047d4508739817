#pragma once

#include <cstddef>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include "ldscript/interpreter/module.h"
#include "ldscript/interpreter/node.h"
#include "ldscript/interpreter/pattern.h"
#include "ldscript/syntax/expression.h"

namespace rasqal_ext::ldscript {

using Nodes = std::vector<const Node*>;

/// Turns one function, or one expression of a query, into nodes. Each section below is one file,
/// which also holds the nodes that it makes.
class Compiler {
 public:
  struct Code {
    const Node* body = nullptr;
    std::size_t slot_count = 0;
    std::vector<std::string> row_variables;
    std::vector<std::size_t> row_slots;  ///< of each of those
    bool pure = true;                    ///< provided that the callees are
    bool only_built_in = true;           ///< it has nothing but terms, operators and the standard functions
    std::vector<const Procedure*> callees;
  };

  // definitions.cpp
  /// Adds the functions of a text and of its imports, which may all call each other, to `module`.
  static void define(Module& module, const syntax::Unit& unit, std::span<const syntax::Unit> imported);

  // row_functions.cpp
  /// An expression of a query. The function belongs to `module`.
  static const RowFunction& compile_row_function(Module& module, const syntax::Expression& expression);

 private:
  /// A variable declared by a parameter, `let`, `letdyn` or `for`.
  struct Local {
    std::size_t slot = 0;
    bool dynamic = false;
  };
  /// The locals declared during its life go out of scope with it.
  class Scope {
   public:
    explicit Scope(Compiler& compiler) : compiler_(compiler), size_(compiler.declared_.size()) {}
    ~Scope();
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;

   private:
    Compiler& compiler_;
    std::size_t size_;
  };
  struct Operands {
    Nodes nodes;
    bool assign = false;  ///< one of them has a `set`, so none may be read in place
  };

  static constexpr std::size_t all_rows = std::numeric_limits<std::size_t>::max();

  /// `enclosing` is the compiler of the code around an anonymous function.
  explicit Compiler(Module& module, const Compiler* enclosing = nullptr)
      : module_(module), enclosing_(enclosing) {}

  // compiler.cpp
  /// Also completes `procedure`.
  Code compile_function(const syntax::FunctionDefinition& definition, Procedure& procedure);
  Code compile_row_expression(const syntax::Expression& expression);
  const Node* compile(const syntax::Expression& expression);
  Operands compile_all(std::span<const syntax::ExpressionPtr> expressions);
  const Node* compile(const syntax::Special& special, Place place);
  const Node* compile(const syntax::Constant& constant, Place place);

  // variables.cpp
  const Node* compile(const syntax::Variable& variable, Place place);
  const Node* compile(const syntax::Set& assignment, Place place);
  const Node* make_assignment(std::size_t slot, const Node* value, Place place);
  std::size_t declare(const std::string& name, bool dynamic = false);
  SlotPattern declare(const syntax::Pattern& pattern, bool dynamic = false);
  const Local* find_local(const std::string& name) const;
  std::size_t global_index(const std::string& name, Place place);

  // operators.cpp
  const Node* compile(const syntax::Arithmetic& chain, Place place);
  const Node* make_arithmetic(char symbol, const Operands& operands, Place place);
  const Node* make_sign(bool negative, const Node* operand, Place place);
  /// Null unless `iri` names an operator, or another function that has a node of its own.
  const Node* make_intrinsic(const std::string& iri, const Operands& operands, Place place);
  const Node* make_list_update(const std::string& iri, const Operands& operands, Place place);
  template <template <class, class> class Binary, class... Details>
  const Node* make_binary(const Operands& operands, Place place, Details... details);

  // conditions.cpp
  const Node* make_condition(syntax::Special::Form form, Nodes operands, Place place);
  const Node* compile_chain(const syntax::Special& chain, Place place);
  const Node* make_membership(const Nodes& operands, Place place);
  const Node* make_not(const Node* operand, Place place);

  // concatenation.cpp
  const Node* compile_concatenation(const syntax::Call& call, const Function& concat, Place place);

  // calls.cpp
  /// Null unless the expression calls `iri`, and no script has defined that name.
  const Function* builtin_called(const syntax::Expression& expression, const std::string& iri) const;
  Callable find(const std::string& iri, std::size_t count) const;
  const Node* compile(const syntax::Call& call, Place place);
  const Node* compile(const syntax::Lambda& lambda, Place place);
  const Node* make_call(const std::string& iri, Operands operands, Place place);
  template <template <std::size_t> class Call, class Callee>
  const Node* make_counted(const Callee& callee, const Nodes& arguments, Place place);
  void warn_of_flaw(const Function& function, const Nodes& arguments);
  const Node* fold(const Function& function, const Nodes& arguments, Place place);
  const Node* make_debug(const Node* body);

  // statements.cpp
  const Node* compile(const syntax::Let& let, Place place);
  const Node* compile(const syntax::For& statement, Place place);
  const Node* compile_plain_let(const syntax::Let& let, Place place);
  const Node* make_statement(syntax::Special::Form form, Nodes operands, Place place);
  const Node* compile_body(const syntax::FunctionDefinition& definition);

  // exceptions.cpp
  const Node* compile(const syntax::Try& statement, Place place);
  const Node* make_throw(const Node* value, Place place);

  // text_groups.cpp
  const Node* compile(const syntax::TextGroup& group, Place place);
  const Node* make_row(Nodes variables, Place place);

  // queries.cpp
  const Node* compile(const syntax::Exists& exists, Place place);
  const Node* compile(const syntax::Embedded& embedded, Place place, std::size_t rows_wanted = all_rows);
  std::pair<RunnableQuery, Nodes> prepare(const syntax::Embedded& embedded, Place place);
  /// Of a pattern that only names variables of the first solution of a SELECT.
  const Node* declare_first_solution(const syntax::Declaration& declaration);
  const Node* make_focus(Nodes operands, Place place);
  /// Drops the names that are not passed to an embedded query, and gives the values of the others.
  Nodes pass(std::vector<std::string>& names, Place place);

  Module& module_;
  const Compiler* enclosing_;
  Code code_;
  bool reads_row_ = false;
  std::size_t depth_ = 0;
  std::size_t assignments_ = 0;
  std::vector<std::string> declared_;                           ///< the locals in scope
  std::unordered_map<std::string, std::vector<Local>> locals_;  ///< the innermost last
  std::unordered_map<std::string, std::size_t> row_slots_;
};

}  // namespace rasqal_ext::ldscript
