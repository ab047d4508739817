#pragma once

#include <deque>
#include <memory>
#include <string>
#include <unordered_set>
#include <vector>

#include "ldscript/data_access.h"
#include "ldscript/interpreter/evaluable.h"
#include "ldscript/interpreter/procedure.h"
#include "ldscript/library.h"
#include "ldscript/syntax/expression.h"
#include "ldscript/syntax/parser.h"
#include "ldscript/warn.h"

namespace rasqal_ext::ldscript {

/// A shared_ptr that owns nothing, for what the holder's own owner keeps alive.
template <class Part>
std::shared_ptr<const Part> borrowed(const Part& part) {
  return {std::shared_ptr<void>{}, &part};
}

/// Owns all the code compiled from one text, so nodes and procedures point at each other freely, and
/// whatever is handed out shares in the whole module. The module of an imported text is a part of its
/// importer's: it has only its origin and its nodes to itself.
class Module final : public std::enable_shared_from_this<Module> {
 public:
  struct Origin {
    syntax::Dialect dialect;
    std::string text;
    std::string base_iri;
    std::string source;
    std::shared_ptr<const Module>
        parent;  ///< the code that parsed this text at run time, or a template's profile
  };

  Module(Origin origin, Library& library, QueryCompiler& queries, Warn warn);

  const std::string& text() const { return origin_.text; }
  const syntax::Dialect& dialect() const { return origin_.dialect; }
  const std::string& base_iri() const { return origin_.base_iri; }
  const std::string& source() const { return origin_.source; }
  const Module* parent() const { return owner_->origin_.parent.get(); }
  const Definitions& definitions() const { return owner_->definitions_; }
  std::vector<const Procedure*> annotated(std::string_view annotation) const;
  /// Puts the `@public` definitions, or all of them, in the library.
  void publish(bool all) const;
  /// A pointer to a part of this module that keeps the module alive.
  template <class Part>
  std::shared_ptr<const Part> share(const Part& part) const {
    return {owner_->shared_from_this(), &part};
  }

  // For the compiler.
  Library& library() const { return library_; }
  QueryCompiler& queries() const { return queries_; }
  template <class T, class... Parts>
  const T* make(Parts&&... parts) {
    auto node = std::make_unique<const T>(std::forward<Parts>(parts)...);
    const T* made = node.get();
    nodes_.push_back(std::move(node));
    return made;
  }
  Module& add_import(const syntax::Unit& unit);
  const RowFunction& adopt(std::unique_ptr<const RowFunction> function);
  /// A procedure without a body yet.
  Procedure& declare(const syntax::FunctionDefinition& definition);
  /// Lets one of this module's procedures be found by its name.
  void add_definition(const Procedure& procedure) { definitions_.add(borrowed(procedure)); }
  /// Keeps a procedure of another module alive.
  void depend_on(const Procedure& procedure);
  /// Each message is given once.
  void warn(const std::string& message, Place place);
  /// Whether this is the first report of that missing function.
  bool is_newly_missing(const std::string& iri, std::size_t count);

 private:
  Origin origin_;
  Module* owner_ = this;
  std::vector<std::unique_ptr<Module>> imports_;
  Library& library_;
  QueryCompiler& queries_;
  Warn warn_;
  std::unordered_set<std::string> warnings_;
  std::unordered_set<std::shared_ptr<const Module>> dependencies_;
  std::deque<Procedure> procedures_;
  Definitions definitions_;
  std::vector<std::unique_ptr<const RowFunction>> row_functions_;
  std::vector<std::unique_ptr<const Evaluable>> nodes_;
};

/// `line 3`, and the file if it is not the query's. The module may be null.
std::string describe_place(Place place, const Module* module);

}  // namespace rasqal_ext::ldscript
