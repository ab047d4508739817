#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "datatypes/container.h"
#include "functions/registry.h"
#include "ldscript/interpreter/evaluable.h"

namespace rasqal_ext::ldscript {

class Module;

/// A compiled LDScript function. It belongs to its Module.
struct Procedure {
  const Module* module = nullptr;
  std::string iri;  ///< empty for an anonymous function
  std::vector<std::string> annotations;
  std::size_t arity = 0;
  std::size_t slot_count = 0;
  const Evaluable* body = nullptr;
  bool pure = false;  ///< false until the whole module is known

  bool has_annotation(std::string_view annotation) const;
  /// As a message shows it.
  std::string name() const;
};

/// Procedures by IRI and number of parameters.
class Definitions {
 public:
  /// Replaces the one of the same name and arity.
  void add(std::shared_ptr<const Procedure> procedure);
  /// Any overload will do for Arity::any.
  std::shared_ptr<const Procedure> find(std::string_view iri, std::size_t count) const;
  std::vector<std::size_t> arities(std::string_view iri) const;
  std::vector<std::string> iris() const;

 private:
  std::map<std::string, std::map<std::size_t, std::shared_ptr<const Procedure>>, std::less<>> by_iri_;
};

/// What a name stands for: a procedure, a built-in, or nothing.
struct Callable {
  std::shared_ptr<const Procedure> procedure;
  const Function* function = nullptr;

  explicit operator bool() const { return procedure || function != nullptr; }
};

/// An anonymous function as a value. It keeps its module alive.
class FunctionValue final : public Container {
 public:
  FunctionValue(std::shared_ptr<const Procedure> code, std::string_view text)
      : procedure(std::move(code)), text_(text) {}

  std::shared_ptr<const Procedure> procedure;

 private:
  void print_content(std::string& out) const override { out += text_; }

  std::string_view text_;
};

/// `Registry::find`, except that `rq:` names may be in any case.
const Function* find_function(const Registry& registry, std::string_view iri);

}  // namespace rasqal_ext::ldscript
