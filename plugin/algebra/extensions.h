#pragma once

#include <absl/functional/function_ref.h>

#include <cstddef>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "datatypes/graph/graph.h"
#include "ldscript/data_access.h"

/// The two ways in which a front end extends the algebra. Both are called by a generated IRI.
namespace rasqal_ext::algebra {

using FunctionPtr = std::shared_ptr<const ldscript::RowFunction>;

struct Existence;

/// A condition that only compares two variables, which their ids often decide.
enum class Comparison : std::uint8_t { None, Equal, Unequal, SameTerm };

/// A function of some variables, or else the value of one.
struct Expression {
  FunctionPtr function;
  std::string variable;
  // What holds whenever a condition is true. The planner uses it to skip rows; the condition still runs.
  std::vector<Expression> equated;  ///< two values that are equal, or none
  std::vector<Value> candidates;    ///< unless empty, the only variable is one of these different terms
  /// The same as syntax, over the function's variables, for an endpoint to evaluate. It may be null.
  syntax::ExpressionPtr source;
  Comparison comparison = Comparison::None;
  /// The pattern of a condition that is just an EXISTS or NOT EXISTS, if the planner may join it instead.
  std::shared_ptr<const Existence> existence;
};

using IdRow = std::span<const TermId>;
using IdSink = absl::FunctionRef<bool(IdRow)>;

/// A table function, opened for one run of one query. It is re-entrant.
class Table {
 public:
  virtual ~Table() = default;

  /// Rows a call. `constants` has `no_term` for variables; bit i of `also_bound` says that argument i
  /// will have a value.
  virtual double estimate(Graph& graph, IdRow constants, unsigned also_bound) = 0;
  /// Emits a term or `no_term` for each argument. The engine drops the rows that disagree with the
  /// bound arguments. False when the sink stopped it.
  virtual bool solve(Graph& graph, IdRow arguments, IdSink emit) = 0;
};

/// A pattern whose solutions are computed, such as a property path.
class TableFunction {
 public:
  struct Traits {
    std::string name;  ///< for plans and in the generated IRI
    /// How many leading arguments are read and never bound. Such a function sees the variables of
    /// what it is joined to, as BIND does.
    std::size_t inputs = 0;
    bool binds_all = true;  ///< false when a row may leave other arguments unbound
    bool is_pure = true;

    // At most one of these says how an endpoint could do the same.
    std::shared_ptr<const syntax::Path> path;  ///< from the first argument to the second
    syntax::ExpressionPtr binding;             ///< the second argument, where `?input` is the first
    bool is_listable = false;                  ///< its rows do not depend on the data or the arguments
  };

  virtual ~TableFunction() = default;
  virtual Traits traits() const = 0;
  virtual std::unique_ptr<Table> open(ldscript::Context& context) const = 0;
};

}  // namespace rasqal_ext::algebra
