#pragma once

#include <absl/container/flat_hash_map.h>

#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "plugin/engine/execution.h"
#include "plugin/engine/program.h"
#include "plugin/languages/shared/scanner.h"
#include "plugin/languages/versa/item.h"

namespace rasqal_ext::languages::versa {

class Run;

using ItemSink = absl::FunctionRef<bool(const Item&)>;

struct Expression {
  std::function<Item(Run&, const Item& context)> evaluate;
  bool reads_context = false;
  /// Of a traversal: gives its items as they are found. False when the sink stopped it.
  std::function<bool(Run&, const Item& context, ItemSink)> stream;
};
using ExpressionPtr = std::shared_ptr<const Expression>;

/// An expression with the variables that must be bound before it runs.
struct Unit {
  ExpressionPtr expression;
  std::vector<std::pair<std::string, Site>> variables;
};

/// A query can run text that it has computed, so a run is given the means to compile one.
using StringCompiler = Unit (*)(engine::Engine&, const ldscript::Library&, std::string_view text,
                                const Prologue&);

/// One evaluation of a query. While it lives, it is the one that the algebra's functions belong to.
class Run {
 public:
  Run(engine::Engine& engine, engine::Execution& execution, const Prologue& prologue,
      StringCompiler compile_string);
  ~Run();
  Run(const Run&) = delete;
  Run& operator=(const Run&) = delete;

  static Run& current(ldscript::Context& context);

  engine::Engine& engine() const { return engine_; }
  engine::Execution& execution() const { return execution_; }

  void bind(const std::string& variable, Item value);
  const Item& variable(const std::string& name) const { return variables_.at(name); }
  /// Fails unless the unit's variables are bound.
  const Expression& admit(const Unit& unit) const;

  /// The value of an expression that does not read the context. It is kept unless it had an effect.
  Item evaluate_once(const Expression& expression);
  void note_effect() { ++effects_; }

  /// Runs a tree of one column. Its table of given nodes reads `given()`.
  bool solve(const engine::Program& program, std::span<const Value> given, ItemSink sink);
  std::span<const Value> given() const { return given_; }

 private:
  friend class QueryString;

  engine::Engine& engine_;
  engine::Execution& execution_;
  const Prologue& prologue_;
  StringCompiler compile_string_;
  Run* outer_;
  absl::flat_hash_map<std::string, Item> variables_;
  absl::flat_hash_map<const Expression*, Item> kept_;
  std::uint64_t effects_ = 0;
  std::span<const Value> given_;
  std::size_t strings_running_ = 0;
};

/// A query argument. Its text is compiled when it first runs, and once in an execution.
class QueryString {
 public:
  QueryString(Run& run, const Item& text, const Site& call)
      : run_(run), text_(text.as_string()), call_(call) {}

  Item evaluate(const Item& context);

 private:
  const Unit& compiled() const;

  Run& run_;
  std::string text_;
  const Site& call_;
  const Expression* expression_ = nullptr;
};

}  // namespace rasqal_ext::languages::versa
