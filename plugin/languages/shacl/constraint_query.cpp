#include "plugin/languages/shacl/constraint_query.h"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "datatypes/string_types.h"
#include "datatypes/vocabulary.h"
#include "ldscript/syntax/lexer.h"
#include "plugin/engine/execution.h"
#include "plugin/languages/shacl/prebinding.h"
#include "plugin/languages/shacl/property_path.h"
#include "plugin/languages/sparql/compiled.h"

namespace rasqal_ext::languages::shacl {
namespace {

using engine::Execution;

/// Nothing in it can end the brackets, or begin an escape.
std::string bracketed(std::string_view iri) {
  const auto is_forbidden = [](unsigned char c) {
    return c <= ' ' || std::string_view("<>\"{}|^`\\").find(static_cast<char>(c)) != std::string_view::npos;
  };
  if (std::ranges::any_of(iri, is_forbidden))
    throw Failure("SPARQL cannot write the IRI " + to_turtle(Value::string(iri)));
  return "<" + std::string(iri) + ">";
}

/// The declarations at sh:prefixes/owl:imports*/sh:declare, as one line.
std::string prologue_of(ShapesGraph& graph, TermId holder) {
  Dictionary& terms = graph.terms();
  const syntax::Path imports{syntax::Path::Step::Link, Value::iri(ns::owl("imports"))};
  const engine::PathEnds imported = engine::path_ends({syntax::Path::Step::ZeroOrMore, {}, {imports}}, terms);
  std::map<std::string, std::string> namespaces;
  for (const TermId named : graph.values(holder, "prefixes", expected::resource)) {
    for (const TermId ontology : imported(*graph.graph(), named)) {
      if (ontology == graph.sh("")) namespaces.try_emplace(std::string(ns::sh.prefix), ns::sh.iri);
      for (const TermId declaration : graph.values(ontology, "declare", expected::resource)) {
        const std::string prefix =
            terms[graph.exactly_one(declaration, "prefix", expected::string)].lexical();
        const std::string iri =
            terms[graph.exactly_one(declaration, "namespace", expected::any_uri)].lexical();
        if (!prefix.empty() && !is_colonless_name(prefix))
          graph.refuse(declaration, "its sh:prefix is no name");
        if (namespaces.try_emplace(prefix, iri).first->second != iri)
          graph.refuse(holder, "its sh:prefixes give '" + prefix + "' two namespaces");
      }
    }
  }
  std::string line;
  for (const auto& [prefix, iri] : namespaces) {
    try {
      line.append("PREFIX ").append(prefix).append(": ").append(bracketed(iri));
    } catch (const Failure& failure) {
      graph.refuse(holder, std::string("in its sh:prefixes, ") + failure.what());
    }
  }
  return line + "\n";
}

/// A query's text, and where it has variables.
class QueryText {
 public:
  QueryText(std::string text, const std::string& base_iri) : text_(std::move(text)), base_iri_(base_iri) {
    syntax::Lexer lexer(text_, nullptr);
    for (syntax::Token token = lexer.next(); !token.is(syntax::TokenKind::End); token = lexer.next()) {
      if (!token.is(syntax::TokenKind::Variable)) continue;
      if (token.text == "PATH") placeholders_.emplace_back(token.begin, token.end);
      variables_.insert(std::move(token.text));
    }
  }

  bool mentions(const std::string& variable) const { return variables_.contains(variable); }

  /// Without a path, $PATH stays a variable.
  syntax::Unit parse(const syntax::Path* path) const {
    if (placeholders_.empty()) return parse_text(text_);
    const std::string written =
        path != nullptr ? path_text(*path, [](const Value& iri) { return bracketed(iri.text()); }) : "a";
    // Inverted twice, it is the same path, but cannot be read as a list or an expression.
    std::string text;
    std::size_t copied = 0;
    for (const auto& [begin, end] : placeholders_) {
      text.append(text_, copied, begin - copied).append("(^(^(" + written + ")))");
      copied = end;
    }
    try {
      syntax::Unit unit = parse_text(text.append(text_, copied));
      if (path != nullptr) return unit;
    } catch (const LimitExceeded&) {
      throw;
    } catch (const Failure&) {
      parse_text(text_);  // whose mistakes are better shown in the text as it was written
      throw Failure("$PATH may stand only as the predicate of a triple pattern");
    }
    return parse_text(text_);
  }

 private:
  syntax::Unit parse_text(std::string_view text) const { return syntax::parse(text, base_iri_, {}); }

  std::string text_;
  const std::string& base_iri_;
  std::set<std::string> variables_;
  std::vector<std::pair<std::size_t, std::size_t>> placeholders_;
};

const syntax::Query& query_of(const syntax::Unit& unit, ConstraintQuery::Form form) {
  using Parsed = syntax::Query::Form;
  const auto* query = std::get_if<syntax::Query>(&unit.request);
  const bool selects = form == ConstraintQuery::Form::Select;
  if (query == nullptr || query->form != (selects ? Parsed::Select : Parsed::Ask))
    throw Failure(selects ? "the query must be a SELECT" : "the query must be an ASK");
  if (selects && !query->wildcard &&
      std::ranges::count(query->projection, "this", &syntax::Binding::variable) == 0)
    throw Failure("the query must select $this");
  return *query;
}

}  // namespace

ConstraintQuery::ConstraintQuery(ShapesGraph& graph, const Compilers& compilers, TermId holder, Form form,
                                 std::vector<std::string> variables, const Shape& shape) {
  const std::string property = form == Form::Select ? "select" : "ask";
  const Value source = graph.terms()[graph.exactly_one(holder, property, expected::string)];
  const std::string prologue = prologue_of(graph, holder);
  const auto where = [&](Place place) {
    // The prologue has the first line.
    return (place.line > 1 ? "at line " + std::to_string(place.line - 1) + " of its sh:" : "in its sh:") +
           property;
  };
  variables.emplace_back(shapes_graph_variable);
  try {
    const QueryText text(prologue + source.lexical(), compilers.base_iri);
    if (form == Form::Ask && text.mentions("PATH")) throw Failure("$PATH is only for a SELECT");
    std::vector<std::string> parameters;
    for (std::size_t index = 0; index < variables.size(); ++index) {
      if (!text.mentions(variables[index])) continue;
      used_.push_back(index);
      parameters.push_back(variables[index]);
    }
    engine::Bindings constants;
    if (text.mentions(current_shape_variable))
      constants.emplace_back(current_shape_variable, graph.terms()[shape.node]);
    if (text.mentions(shapes_graph_variable)) {
      shapes_graph_ = graph.graph();
      shapes_graph_name_ = graph.iri(ns::ext("shapesGraph"));
      constants.emplace_back(shapes_graph_variable, graph.terms()[shapes_graph_name_]);
    }
    prebinding_ = std::make_unique<Prebinding>(compilers.queries, variables, std::move(constants));
    const syntax::Unit unit = text.parse(shape.path ? &*shape.path : nullptr);
    // Only compiling calls it.
    const auto warn = [&](const std::string& message, Place place) {
      graph.warn(message + " (" + graph.locate(holder) + ", " + where(place) + ")");
    };
    const auto script = ldscript::Script::create(unit, compilers.library, *prebinding_, warn);
    const sparql::CompiledQuery query(
        {compilers.engine, *script, parameters, ldscript::Passing::Substitution},
        prebinding_->adapted(query_of(unit, form)));
    program_ = query.program().shared_from_this();
  } catch (const LimitExceeded&) {
    throw;
  } catch (const Failure& failure) {
    graph.refuse(holder, where(failure.place()) + ", " + failure.what());
  }
}

ConstraintQuery::~ConstraintQuery() = default;

const std::vector<std::string>& ConstraintQuery::columns() const { return program_->columns(); }

bool ConstraintQuery::run(Execution& execution, algebra::IdRow arguments,
                          absl::FunctionRef<bool(Arguments)> body) const {
  absl::InlinedVector<Value, 4> values;
  for (const std::size_t index : used_)
    values.push_back(execution.terms()[index < arguments.size() ? arguments[index] : shapes_graph_name_]);
  if (!shapes_graph_) return body(values);
  storage::Dataset dataset = *execution.scope().dataset;
  dataset.add_named(shapes_graph_name_, shapes_graph_);
  const Execution::Scope scope{&dataset, execution.scope().graph};
  const Execution::Entered entered(execution, scope);
  return body(values);
}

void ConstraintQuery::select(Execution& execution, algebra::IdRow arguments, algebra::IdSink sink) const {
  run(execution, arguments, [&](Arguments values) { return program_->solve(execution, {values}, sink); });
}

bool ConstraintQuery::ask(Execution& execution, algebra::IdRow arguments) const {
  return run(execution, arguments, [&](Arguments values) { return program_->exists(execution, {values}); });
}

}  // namespace rasqal_ext::languages::shacl
