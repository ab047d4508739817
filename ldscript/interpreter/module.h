#pragma once

#include <deque>
#include <memory>
#include <string>
#include <unordered_set>
#include <vector>

#include "ldscript/interpreter/node.h"
#include "ldscript/interpreter/procedure.h"
#include "ldscript/script.h"

namespace rasqal_ext::ldscript {

/// The Script of one text. It owns all the code compiled from that text, so nodes and procedures
/// point at each other freely, and whatever is handed out shares in the whole module.
class Module final : public Script, public std::enable_shared_from_this<Module> {
 public:
  struct Origin {
    syntax::Dialect dialect;
    std::string text;
    std::string base_iri;
    std::string source;
    std::shared_ptr<const Module> parent;  ///< for a text parsed at run time, the code that did it
  };

  Module(Origin origin, Library& library, QueryCompiler& queries, Warn warn);
  void define(const std::vector<std::shared_ptr<const syntax::FunctionDefinition>>& definitions);

  std::shared_ptr<const RowFunction> compile(const syntax::Expression& expression) override;
  bool has_public_definitions() const override { return !annotated("@public").empty(); }
  void publish(bool all) override;
  bool wants_results() const override {
    return !annotated("@result").empty() || !annotated("@after").empty();
  }
  void raise_before(Context& context) const override;
  void raise_results(Context& context, const std::vector<std::string>& columns,
                     const std::vector<std::vector<Value>>& rows) const override;

  const syntax::Dialect& dialect() const { return origin_.dialect; }
  const std::string& base_iri() const { return origin_.base_iri; }
  const std::string& source() const { return origin_.source; }
  const Module* parent() const { return origin_.parent.get(); }
  const Definitions& definitions() const { return definitions_; }
  std::vector<const Procedure*> annotated(std::string_view annotation) const;
  /// A pointer to a part of this module that keeps the module alive.
  template <class Part>
  std::shared_ptr<const Part> share(const Part& part) const {
    return {shared_from_this(), &part};
  }

  // For the compiler.
  Library& library() const { return library_; }
  QueryCompiler& queries() const { return queries_; }
  /// Compiles the expressions of this module's own embedded queries.
  ExpressionCompiler& inner_expressions() { return inner_expressions_; }
  template <class T, class... Parts>
  const T* make(Parts&&... parts) {
    auto node = std::make_unique<const T>(std::forward<Parts>(parts)...);
    const T* made = node.get();
    nodes_.push_back(std::move(node));
    return made;
  }
  Procedure& declare(const syntax::FunctionDefinition& definition);
  /// Keeps a procedure of another module alive.
  void depend_on(const Procedure& procedure);
  /// Each message is given once.
  void warn(const std::string& message, Place place);
  /// Whether this is the first report of that missing function.
  bool is_newly_missing(const std::string& iri, std::size_t count);

 private:
  /// What it hands out does not keep the module alive, since the module keeps that alive.
  class InnerExpressions final : public ExpressionCompiler {
   public:
    explicit InnerExpressions(Module& module) : module_(module) {}
    std::shared_ptr<const RowFunction> compile(const syntax::Expression& expression) override;

   private:
    Module& module_;
  };

  const RowFunction& compile_row_function(const syntax::Expression& expression);
  void raise(Context& context, const std::vector<const Procedure*>& handlers, const Value& argument) const;

  Origin origin_;
  Library& library_;
  QueryCompiler& queries_;
  Warn warn_;
  std::unordered_set<std::string> warnings_;
  std::unordered_set<std::shared_ptr<const Module>> dependencies_;
  std::deque<Procedure> procedures_;
  Definitions definitions_;
  std::vector<std::unique_ptr<const RowFunction>> row_functions_;
  std::vector<std::unique_ptr<const Node>> nodes_;
  InnerExpressions inner_expressions_{*this};
};

}  // namespace rasqal_ext::ldscript
