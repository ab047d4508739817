// SHACL for LDScript, and for any other language that calls functions.
#include <set>
#include <utility>

#include "datatypes/rebound.h"
#include "datatypes/vocabulary.h"
#include "ldscript/values/graph_value.h"
#include "plugin/engine/data_version.h"
#include "plugin/languages/shacl/report.h"
#include "plugin/languages/shacl/shacl.h"
#include "plugin/languages/shacl/shapes_reader.h"

namespace rasqal_ext::languages::shacl {
namespace {

using engine::Execution;

/// A constraint may itself validate, and each level compiles the shapes again.
constexpr int deepest_nesting = 32;

struct Validation {
  Validation(ShapesGraph graph, const Compilers& compilers, Execution& execution)
      : shapes(read_shapes(std::move(graph), compilers)), validator(execution) {
    check_parameters(execution, shapes);
    version.advance(execution);
  }

  Shapes shapes;
  Validator validator;
  engine::DataVersion version;
};

/// What one execution keeps between calls, so that a call for each row compiles the shapes once.
struct Kept {
  /// Null while it is in use.
  std::unique_ptr<Validation> last;
  std::set<std::string> warnings;
  int depth = 0;
};

std::unique_ptr<Validation> validation_for(engine::Engine& engine, Execution& execution,
                                           std::shared_ptr<Graph> shapes) {
  Kept& kept = execution.attachments().get<Kept>();
  std::unique_ptr<Validation> last = std::move(kept.last);
  if (last && last->shapes.graph().graph() == shapes && !last->version.advance(execution)) return last;
  const auto warn = [&](const std::string& message, Place) {
    // It may be one of the calling query's. If not, the call itself says so.
    if (message.starts_with("unknown function")) return;
    if (kept.warnings.insert(message).second) execution.warn(message);
  };
  ldscript::Context& context = execution.context();
  return std::make_unique<Validation>(
      ShapesGraph(std::move(shapes), execution.terms(), context.options().prefixes, warn),
      Compilers{engine, context.library(), execution.queries(), context.base_iri()}, execution);
}

Value report_graph(const Results& results, Execution& execution) {
  Dictionary& terms = execution.terms();
  std::vector<Triple> triples;
  write_report(results, execution.context(), [&](Arguments row) {
    triples.push_back({terms.intern(row[0]), terms.intern(row[1]), terms.intern(row[2])});
    return true;
  });
  return ldscript::make_graph(std::move(triples), terms);
}

/// What a call names. The others are unbound.
struct Call {
  Value shapes_graph;
  Value shape;
  Value node;
};

Value validate(engine::Engine& engine, Execution& execution, const Call& call) {
  const bool has_graph = call.shapes_graph.is_bound();
  if (has_graph && !call.shapes_graph.is(Kind::Graph)) return Value::error("the shapes are not a graph");
  Kept& kept = execution.attachments().get<Kept>();
  const Rebound deeper(kept.depth, kept.depth + 1);
  if (kept.depth > deepest_nesting)
    throw LimitExceeded("SHACL validations are nested more than " + std::to_string(deepest_nesting) +
                        " deep");
  std::unique_ptr<Validation> validation = validation_for(
      engine, execution, has_graph ? ldscript::graph_of(call.shapes_graph) : execution.current_graph());
  Dictionary& terms = execution.terms();
  const Shape* shape = validation->shapes.find(terms.intern(call.shape));
  Value report =
      call.shape.is_bound() && shape == nullptr
          ? Value::error("the graph has no such shape")
          : report_graph(validation->validator.validate(validation->shapes, {shape, terms.intern(call.node)}),
                         execution);
  kept.last = std::move(validation);
  return report;
}

Value conform(CallContext& /*context*/, Arguments arguments) {
  if (!arguments[0].is(Kind::Graph)) return Value::error("the report is not a graph");
  const auto& report = arguments[0].object<ldscript::GraphValue>();
  const std::vector<Triple> found =
      report.triples({no_term, report.terms.intern(Kind::Iri, ns::sh("conforms")), no_term});
  return found.empty() ? Value::error("the graph has no sh:conforms") : report.terms[found[0][2]];
}

Value optional_argument(Arguments arguments, std::size_t index) {
  return index < arguments.size() ? arguments[index] : Value();
}

}  // namespace

void add_functions(engine::Engine& engine, Registry& registry) {
  const auto validating = [&engine](Call (*read)(Arguments)) {
    return [&engine, read](CallContext& context, Arguments arguments) {
      return validate(engine, Execution::of(static_cast<ldscript::Context&>(context)), read(arguments));
    };
  };
  registry.add(
      {.iri = ns::sh("shacl"),
       .arity = {0, 1},
       .body = validating([](Arguments given) { return Call{.shapes_graph = optional_argument(given, 0)}; }),
       .description =
           "The report of validating the current graph against its own shapes, or those of a given graph.",
       .example = "sh:conform(sh:shacl())",
       .result = "true",
       .pure = false});
  registry.add(
      {.iri = ns::sh("shaclshape"),
       .arity = {1, 2},
       .body = validating(
           [](Arguments given) { return Call{.shape = given[0], .node = optional_argument(given, 1)}; }),
       .description = "The report of validating a shape's targets, or any given node, against that shape.",
       .example = "coalesce(sh:shaclshape(rdf:nil, 7), 'no such shape')",
       .result = "\"no such shape\"",
       .pure = false});
  registry.add({.iri = ns::sh("shaclnode"),
                .arity = {1, 1},
                .body = validating([](Arguments given) { return Call{.node = given[0]}; }),
                .description = "The report of validating a node against each shape that targets it.",
                .example = "sh:conform(sh:shaclnode(rdf:nil))",
                .result = "true",
                .pure = false});
  registry.add({.iri = ns::sh("conform"),
                .arity = {1, 1},
                .body = conform,
                .description = "The value of sh:conforms in a report.",
                .example = "sh:conform(sh:shacl())",
                .result = "true",
                .pure = false});
}

}  // namespace rasqal_ext::languages::shacl
