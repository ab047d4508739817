#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "ldscript/data_access.h"
#include "ldscript/library.h"
#include "ldscript/syntax/parser.h"
#include "ldscript/warn.h"

namespace rasqal_ext::ldscript {

class Module;

/// The compiled definitions of one text, and the compiler of that text's other expressions.
class Script : public ExpressionCompiler {
 public:
  /// `library` and `queries` belong to the world and outlive the script. The definitions of `imported` come
  /// before the unit's own, and those of `enclosing` are found where the script has none.
  static std::shared_ptr<Script> create(const syntax::Unit& unit, Library& library, QueryCompiler& queries,
                                        Warn warn, std::span<const syntax::Unit> imported = {},
                                        const Script* enclosing = nullptr);

  /// The compiled code, for the interpreter.
  virtual const Module& module() const = 0;

  /// As in RowFunction.
  bool redefines(std::string_view iri, std::size_t arguments) const;

  virtual bool has_public_definitions() const = 0;
  /// Puts the `@public` definitions, or all of them, in the library for the world's later queries.
  virtual void publish(bool all) = 0;

  /// The `@before`, `@result` and `@after` functions. The engine raises the last two only if wanted.
  virtual bool wants_results() const = 0;
  virtual void raise_before(Context& context) const = 0;
  /// Raises `@result` for each row, then `@after`.
  virtual void raise_results(Context& context, const std::vector<std::string>& columns,
                             const std::vector<std::vector<Value>>& rows) const = 0;
};

}  // namespace rasqal_ext::ldscript
