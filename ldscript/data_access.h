#pragma once

#include <absl/functional/function_ref.h>

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "datatypes/graph/dictionary.h"
#include "datatypes/graph/graph.h"
#include "functions/function.h"
#include "ldscript/syntax/syntax.h"

/// The boundary between scripts and the query engine. Each side implements half of it.
namespace rasqal_ext::ldscript {

class Context;

/// An expression compiled for the algebra: a function of the query variables it reads.
class RowFunction {
 public:
  virtual ~RowFunction() = default;

  /// Those that an EXISTS or an embedded query mentions are among them.
  virtual const std::vector<std::string>& variables() const = 0;
  /// False when a call may have an effect, or give another value for the same arguments and data.
  virtual bool is_pure() const = 0;
  /// Whether it is pure, reads no data, and calls only what is built in. Several threads may then evaluate it
  /// at once, each in a context of its own.
  virtual bool is_self_contained() const { return false; }
  /// Whether a call of a built-in function in it would reach a script's definition instead.
  virtual bool redefines(std::string_view /*iri*/, std::size_t /*arguments*/) const { return false; }
  /// One argument a variable; they may be unbound. Re-entrant.
  virtual Value evaluate(Context& context, Arguments arguments) const = 0;
};

class ExpressionCompiler {
 public:
  virtual ~ExpressionCompiler() = default;
  virtual std::shared_ptr<const RowFunction> compile(const syntax::Expression& expression) = 0;
};

/// How the arguments of an embedded query reach its variables.
enum class Passing {
  AsValues,      ///< as if by a VALUES clause at the start of the pattern: LDScript's rule
  Substitution,  ///< as constants throughout the pattern: SPARQL's rule for EXISTS
  PreBound,      ///< the same, but MINUS still takes them for variables that both sides have: STTL's rule
};

using RowSink = absl::FunctionRef<bool(Arguments row)>;

/// An embedded query, translated once. It runs on the context's current data, with one argument
/// (possibly unbound) for each parameter, and may run inside itself.
class PreparedQuery {
 public:
  virtual ~PreparedQuery() = default;

  /// Of a SELECT: one name for each value of a row.
  virtual const std::vector<std::string>& columns() const = 0;
  /// SELECT and ASK. False when the sink stopped it.
  virtual bool solve(Context& context, Arguments arguments, RowSink sink) const = 0;
  /// CONSTRUCT and DESCRIBE give a new graph; an update gives the default graph that it ran on.
  virtual std::shared_ptr<Graph> graph(Context& context, Arguments arguments) const = 0;
  /// Whether it only reads, and all its expressions are pure.
  virtual bool is_pure() const = 0;
};

/// Translates embedded queries. EXISTS is an ASK. Their expressions go back to `expressions`
/// before `prepare` returns.
class QueryCompiler {
 public:
  virtual ~QueryCompiler() = default;

  virtual std::shared_ptr<const PreparedQuery> prepare(const syntax::Query& query,
                                                       std::vector<std::string> parameters, Passing passing,
                                                       ExpressionCompiler& expressions) = 0;
  virtual std::shared_ptr<const PreparedQuery> prepare(const syntax::Update& update,
                                                       std::vector<std::string> parameters,
                                                       ExpressionCompiler& expressions) = 0;
};

/// The data of one running query, and the world outside. What fails or is not permitted throws a
/// Failure; a NotPermitted or a LimitExceeded must end the query.
class DataAccess {
 public:
  virtual ~DataAccess() = default;

  /// Numbers the terms of every graph that the query meets or makes.
  virtual Dictionary& terms() = 0;
  /// The graph that patterns match now: the default graph, or the one under GRAPH or xt:focus.
  virtual std::shared_ptr<Graph> current_graph() = 0;
  /// The name of a named graph. Of a union of graphs, that of the first to hold `triple`, if one is given.
  /// Otherwise `no_term`.
  virtual TermId name_of(const Graph& whole, const Triple& triple) = 0;
  /// Runs `body` with `graph` as the whole dataset.
  virtual void focus(std::shared_ptr<Graph> graph, absl::FunctionRef<void()> body) = 0;
  /// Call before a script changes a graph: the store's own may be closed to it, or need a transaction.
  virtual void will_change(const Graph& graph) = 0;

  /// The triples of an RDF document.
  virtual std::vector<Triple> load(std::string_view iri) = 0;
  /// The text of a document, as valid UTF-8 without a byte-order mark.
  virtual std::string read(std::string_view iri) = 0;
  /// `syntax` is the name of a Raptor serializer.
  virtual std::string serialize(std::span<const Triple> triples, std::string_view syntax) = 0;
  /// For query text that is known only at run time.
  virtual QueryCompiler& queries() = 0;
};

}  // namespace rasqal_ext::ldscript
