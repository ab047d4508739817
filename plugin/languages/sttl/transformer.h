#pragma once

#include <absl/container/flat_hash_set.h>
#include <absl/container/inlined_vector.h>

#include <map>
#include <memory>
#include <string>
#include <tuple>
#include <vector>

#include "ldscript/interpreter/procedure.h"
#include "plugin/engine/execution.h"
#include "plugin/languages/sttl/context_table.h"
#include "plugin/languages/sttl/transformation.h"

namespace rasqal_ext::languages::sttl {

/// Applies templates during one execution. An unbound result is a failure, or an evaluation error.
class Transformer {
 public:
  /// Whether the first template that succeeds gives the result, or all do.
  enum class Choice { First, All };

  static Transformer& of(engine::Execution& execution);

  /// Each is read once. The running code needs the right to read files, unless it is built in.
  const Transformation& load(const std::string& iri);
  /// Evaluates `body` with this transformation as the current one.
  Value within(const Transformation& transformation, absl::FunctionRef<Value()> body);
  ContextTable& table() { return running_ != nullptr ? running_->table : query_table_; }

  /// Null outside a template. All that follows needs one.
  const Transformation* current() const { return running_ != nullptr ? &running_->transformation : nullptr; }
  /// st:apply-templates. Without arguments it starts the transformation.
  Value apply(Arguments arguments, Choice choice = Choice::First);
  /// st:call-template. An unknown name ends the query.
  Value call(std::string_view name, Arguments arguments);
  /// One template, with no loop guard and no fallback.
  Value instantiate(const Template& chosen, Arguments arguments);
  Value focus_node() const { return running_->activation != nullptr ? running_->activation->focus : Value(); }
  bool is_in_start() const { return running_->is_in_start; }

 private:
  struct Activation {
    const Template& chosen;
    Arguments arguments;
    Value focus;
    const std::vector<Value>* solution = nullptr;  ///< whose text is being made
  };
  struct Running {
    const Transformation& transformation;
    ContextTable table;
    Activation* activation = nullptr;
    bool is_in_start = false;
  };
  /// A template at work on some arguments in a graph.
  using Application = std::tuple<const Template*, const Graph*, absl::InlinedVector<TermId, 4>>;
  class Guard;

  Value start(Choice choice);
  Value apply_unnamed(Arguments arguments, Choice choice);
  Value guarded(const Template& chosen, Arguments arguments);
  std::vector<Value> texts_of_solutions(Activation& activation, Value& separator);
  Value join(std::vector<Value> texts, const Value& separator);
  ldscript::Callable hook(std::string_view name) const;
  Value fallback(Value text);

  engine::Execution* execution_ = nullptr;
  std::map<std::string, std::unique_ptr<const Transformation>> loaded_;
  ContextTable query_table_;
  Running* running_ = nullptr;
  absl::flat_hash_set<Application> applications_;
};

}  // namespace rasqal_ext::languages::sttl
