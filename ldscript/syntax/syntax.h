#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "datatypes/failure.h"
#include "datatypes/value.h"

/// The syntax tree of SPARQL 1.1 queries and updates. IRIs are resolved and abbreviations expanded.
namespace rasqal_ext::syntax {

struct Expression;
using ExpressionPtr = std::shared_ptr<const Expression>;

/// A variable, or else a constant. Names have no `?`. Those that the parser invents (for a blank
/// node in a pattern, an aggregate or a grouping key) start with `#`, and `SELECT *` skips them.
struct Term {
  std::string variable;
  Value constant;

  bool is_variable() const { return !variable.empty(); }
};

struct Path {
  enum class Step { Link, Inverse, Sequence, Alternative, ZeroOrMore, OneOrMore, ZeroOrOne, Negated };

  Step step = Step::Link;
  Value iri;                ///< of a Link
  std::vector<Path> parts;  ///< of Negated: Links, and Inverses of Links
};

struct TriplePattern {
  Term subject;
  Term predicate;  ///< unused when there is a path
  Term object;
  std::shared_ptr<const Path> path;  ///< null for a plain predicate without a path variable
  std::string path_variable;         ///< LDScript's `path :: ?variable`
};

/// A line of a CONSTRUCT or update template. Blank nodes are constants here.
struct QuadTemplate {
  Term subject;
  Term predicate;
  Term object;
  std::optional<Term> graph;
};

struct Query;
struct Element;

struct Group {
  std::vector<Element> elements;
};

struct Triples {
  std::vector<TriplePattern> patterns;
};
struct Filter {
  ExpressionPtr condition;
};
struct Bind {
  ExpressionPtr expression;
  std::string variable;
};
struct Optional {
  Group group;
};
struct Minus {
  Group group;
};
/// A nested group is a union of one branch.
struct Union {
  std::vector<Group> branches;
};
struct InGraph {
  Term name;
  Group group;
};
struct Service {
  Term endpoint;
  bool silent = false;
  Group group;
  /// The group as any endpoint can read it, and the declarations that it needs.
  std::string group_text;
  std::string prologue;
};
struct Values {
  std::vector<std::string> variables;
  std::vector<std::vector<Value>> rows;  ///< UNDEF is an unbound value
};
/// LDScript's `values ?x { unnest(e) }`; `destructure` for the form with parentheses.
struct Unnest {
  std::vector<std::string> variables;
  bool destructure = false;
  ExpressionPtr expression;
};
struct SubSelect {
  std::shared_ptr<const Query> query;
};

struct Element : std::variant<Triples, Filter, Bind, Optional, Minus, Union, InGraph, Service, Values, Unnest,
                              SubSelect> {
  using variant::variant;
};

/// A projected variable or a grouping key. A plain variable has no expression.
struct Binding {
  std::string variable;
  ExpressionPtr expression;
};

/// The parser lifts each aggregate out of its expression and leaves `variable` in its place.
struct Aggregate {
  enum class Function { Count, Sum, Min, Max, Avg, Sample, GroupConcat, List };

  Function function = Function::Count;
  bool distinct = false;
  ExpressionPtr argument;  ///< null for COUNT(*)
  std::string separator = " ";
  std::string variable;
};

struct OrderKey {
  ExpressionPtr expression;
  bool descending = false;
};

/// FROM and FROM NAMED, or USING and USING NAMED.
struct DatasetClause {
  std::vector<Value> default_graphs;
  std::vector<Value> named_graphs;

  bool empty() const { return default_graphs.empty() && named_graphs.empty(); }
};

/// Where a query's text has the modifiers that an application may change, or would have them.
struct ModifierSpans {
  struct Span {
    std::size_t begin = 0;
    std::size_t end = 0;
  };

  Span distinct;  ///< of a SELECT
  Span window;    ///< LIMIT and OFFSET
};

struct Query {
  enum class Form { Select, Construct, Describe, Ask };

  Form form = Form::Select;
  bool distinct = false;
  bool reduced = false;
  bool wildcard = false;
  std::vector<Binding> projection;  ///< with `*` expanded
  std::vector<QuadTemplate> construct_template;
  std::vector<Term> described;  ///< with `*` expanded
  DatasetClause dataset;
  Group where;
  std::vector<Binding> group_by;
  std::vector<Aggregate> aggregates;
  /// Local variables that are projected without being grouped. Each has one value throughout the query.
  std::vector<std::pair<std::string, Place>> ungrouped_locals;
  std::vector<ExpressionPtr> having;
  std::vector<OrderKey> order_by;
  std::optional<std::uint64_t> limit;
  std::optional<std::uint64_t> offset;
  std::optional<Element> values;  ///< the trailing VALUES clause: Values or Unnest
  ModifierSpans spans;

  bool is_grouped() const { return !group_by.empty() || !aggregates.empty(); }
};

/// STTL's query form. Boxes and formats are written out as calls, and so is the processing of bare variables.
struct Template {
  std::string name;                     ///< empty for one that is chosen by its pattern
  std::vector<std::string> parameters;  ///< `in`, if it declares none
  ExpressionPtr text;                   ///< of one solution
  ExpressionPtr separator;              ///< null for a line break
  Query query;                          ///< a SELECT without a projection
  std::int64_t priority = 100;
};

/// INSERT DATA, DELETE DATA, DELETE WHERE and DELETE/INSERT. The DATA forms have an empty `where`.
struct Modify {
  std::optional<Value> with;
  std::vector<QuadTemplate> deletions;
  std::vector<QuadTemplate> insertions;
  DatasetClause dataset;
  Group where;
};

struct GraphTarget {
  enum class Scope { Default, Graph, Named, All };

  Scope scope = Scope::Default;
  Value name;  ///< of Scope::Graph
};

struct ManageGraphs {
  enum class Action { Load, Clear, Drop, Create, Add, Move, Copy };

  Action action = Action::Clear;
  bool silent = false;
  Value document;      ///< of Load
  GraphTarget source;  ///< of Add, Move and Copy
  GraphTarget target;
  Place place;
};

struct Update {
  std::vector<std::variant<Modify, ManageGraphs>> operations;
};

}  // namespace rasqal_ext::syntax
