#include "plugin/languages/shacl/shacl.h"

#include <algorithm>
#include <set>

#include "datatypes/graph/indexed_graph.h"
#include "datatypes/vocabulary.h"
#include "plugin/engine/execution.h"
#include "plugin/languages/shacl/report.h"
#include "plugin/languages/shacl/shapes_reader.h"

namespace rasqal_ext::languages::shacl {
namespace {

using engine::Execution;

Rights no_documents() {
  Rights rights;
  for (const Right right : {Right::Files, Right::Network}) {
    rights.deny(
        right,
        "a shapes graph may not fetch a JSON-LD context; put it in the text, or name a copy with --context");
  }
  return rights;
}

class ShaclRequest final : public Request {
 public:
  ShaclRequest(const CompileContext& context, std::string_view text, std::string_view base_iri,
               Signature::Form form)
      : compilers_{context.engine, context.library, context.queries, std::string(base_iri)} {
    current_budget().require(&Limits::query_bytes, text.size());
    documents::RdfLoader loader(context.engine.private_world,
                                {.local_copies = context.local_copies,
                                 .notify = [&](const std::string& message) { context.warn(message, {}); }},
                                no_documents());
    triples_ =
        documents::flattened(loader.read({compilers_.base_iri, documents::bytes_of(text)}, terms_, {}));
    signature_.form = form;
    if (form == Signature::Form::Select) signature_.columns = table_columns();
    signature_.base_iri = base_iri;
    signature_.prefixes = loader.prefixes();
    documents::add_prefix(signature_.prefixes, ns::sh.prefix, ns::sh.iri);
    check(context.warn);
  }

  void run(Execution& execution, const engine::Invocation& /*invocation*/,
           ldscript::RowSink sink) const override {
    Shapes shapes = read_shapes(
        {graph_for(execution), execution.terms(), signature_.prefixes, [](const std::string&, Place) {}},
        compilers_);
    check_parameters(execution, shapes);
    Validator validator(execution);
    ShapesGraph& graph = shapes.graph();
    for (const TermId named : other_shapes_graphs(*validator.data, graph))
      execution.warn("the data's sh:shapesGraph " + graph.locate(named) + " is not followed");
    const Results results = validator.validate(shapes, {});

    const std::array mild{graph.sh("Warning"), graph.sh("Info")};
    execution.attachments().get<Verdict>().violations =
        static_cast<std::size_t>(std::ranges::count_if(results, [&](const Result& result) {
          return std::ranges::count(mild, result.shape->severity) == 0;
        }));
    if (signature_.form == Signature::Form::Select) return write_table(results, shapes, validator, sink);
    write_report(results, execution.context(), sink);
  }

 private:
  /// Shapes are compiled in each run's own ids. This shows their mistakes before any data is loaded.
  void check(const ldscript::Warn& warn) {
    std::set<std::string> said;
    const auto warn_once = [&](const std::string& message, Place place) {
      if (said.insert(message).second) warn(message, place);
    };
    const Shapes shapes = read_shapes(
        {std::make_shared<IndexedGraph>(triples_), terms_, signature_.prefixes, warn_once}, compilers_);
    if (std::ranges::all_of(shapes.all(), [](const Shape& shape) { return shape.targets.empty(); }))
      warn("no active shape has a target, so all data conforms", {});
  }

  std::vector<Triple> renumbered(Execution& execution, const std::string& blank_prefix) const {
    std::vector<Triple> triples = triples_;
    for (Triple& triple : triples) {
      execution.budget().tick();
      for (TermId& id : triple) {
        const Value term = terms_[id];
        id = term.is(Kind::Blank) ? execution.terms().intern(Kind::Blank, blank_prefix + term.lexical())
                                  : execution.terms().intern(term);
      }
    }
    return triples;
  }

  /// Its blank nodes are its own, unless the same file is among the data.
  std::shared_ptr<Graph> graph_for(Execution& execution) const {
    if (const std::string* prefix = execution.environment().loader.blank_prefix_of(signature_.base_iri)) {
      std::vector<Triple> triples = renumbered(execution, *prefix);
      Graph& data = *execution.scope().graph;
      if (std::ranges::all_of(triples, [&](const Triple& triple) { return data.has_match(triple); }))
        return std::make_shared<IndexedGraph>(std::move(triples));
    }
    return std::make_shared<IndexedGraph>(renumbered(execution, execution.context().unique_label()));
  }

  /// The shapes graphs that the data names, other than this one.
  Terms other_shapes_graphs(Graph& data, const ShapesGraph& graph) const {
    Terms named;
    add_matches(data, {no_term, graph.sh("shapesGraph"), no_term}, 2, named);
    drop_repeats(named);
    std::erase_if(named, [&](TermId each) {
      return each == graph.iri(signature_.base_iri) || graph.graph()->has_match({each, no_term, no_term});
    });
    return named;
  }

  Compilers compilers_;
  Dictionary terms_;
  std::vector<Triple> triples_;
};

}  // namespace

std::unique_ptr<Request> prepare(const CompileContext& compile_context, std::string_view text,
                                 std::string_view base_iri) {
  return std::make_unique<ShaclRequest>(compile_context, text, base_iri, Signature::Form::Construct);
}

std::unique_ptr<Request> prepare_table(const CompileContext& compile_context, std::string_view text,
                                       std::string_view base_iri) {
  return std::make_unique<ShaclRequest>(compile_context, text, base_iri, Signature::Form::Select);
}

}  // namespace rasqal_ext::languages::shacl
