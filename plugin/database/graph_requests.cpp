#include "plugin/database/graph_requests.h"

#include <array>

#include "datatypes/utf8.h"
#include "plugin/database/running_answer.h"

namespace rasqal_ext::database {
namespace {

using engine::Execution;
using ldscript::RowSink;
using RequestForm = languages::Signature::Form;

class GraphRequest final : public languages::Request {
 public:
  GraphRequest(RequestForm form, std::function<void(Execution&, RowSink)> body) : body_(std::move(body)) {
    signature_.form = form;
    signature_.may_update = form == RequestForm::Update;
  }

  void run(Execution& execution, const engine::Invocation& /*invocation*/, RowSink sink) const override {
    body_(execution, sink);
  }

 private:
  std::function<void(Execution&, RowSink)> body_;
};

TermId context_named(Execution& execution, const std::string& graph) {
  return graph.empty() ? no_context : execution.terms().intern(iri_of_graph(graph));
}

bool exists(Execution& execution, TermId name) {
  return name == no_context || execution.scope().dataset->named(name) != nullptr;
}

[[noreturn]] void refuse_missing(const std::string& graph) {
  throw Error(Error::Kind::Missing, "there is no graph <" + graph + ">");
}

void add(storage::Session& session, TermId name, std::vector<Triple> triples) {
  session.graph(name)->insert_all(std::move(triples));
  session.transaction().set_existence(name, true);
}

std::vector<Triple> read_uploads(Execution& execution, const std::vector<Upload>& uploads) {
  QuadCollector collector(execution.terms());
  for (const Upload& upload : uploads) {
    try {
      execution.environment().loader.read({upload.base_iri, documents::bytes_of(upload.bytes)}, collector,
                                          {upload.syntax, execution.context().unique_label()});
    } catch (...) {
      rethrow_as_error(Error::Kind::Mistake);
    }
  }
  std::vector<Triple> triples = std::move(collector.quads[no_context]);
  if (collector.quads.size() > 1)
    throw Error(Error::Kind::Mistake, "the document has named graphs, which one graph cannot hold");
  return triples;
}

}  // namespace

Value iri_of_graph(const std::string& name) {
  if (!is_well_formed_iri(name) || first_invalid_utf8(name) != std::string::npos)
    throw Error(Error::Kind::Mistake,
                "a graph is named by an absolute IRI, not '" + documents::excerpt(name) + "'");
  return Value::iri(name);
}

std::unique_ptr<const languages::Request> new_graph_reading(std::string graph) {
  return std::make_unique<GraphRequest>(
      RequestForm::Construct, [graph = std::move(graph)](Execution& execution, RowSink sink) {
        const TermId name = context_named(execution, graph);
        if (!exists(execution, name)) refuse_missing(graph);
        const Dictionary& terms = execution.terms();
        execution.environment().session.graph(name)->for_each({}, [&](const Triple& triple) {
          execution.budget().tick(16);
          return sink(std::array{terms[triple[0]], terms[triple[1]], terms[triple[2]]});
        });
      });
}

std::unique_ptr<const languages::Request> new_graph_changing(const GraphChange& change, bool& was_there) {
  return std::make_unique<GraphRequest>(RequestForm::Update, [&](Execution& execution, RowSink) {
    storage::Session& session = execution.environment().session;
    session.transaction();
    const TermId name = context_named(execution, change.graph);
    std::vector<Triple> triples = read_uploads(execution, change.documents);
    was_there = exists(execution, name);
    const bool drops = change.kind == GraphChange::Kind::Drop;
    if (drops && !was_there) refuse_missing(change.graph);
    if (change.kind != GraphChange::Kind::Add && was_there) {
      const std::shared_ptr<Graph> graph = session.graph(name);
      graph->erase_all(triples_of(*graph));
    }
    drops ? session.transaction().set_existence(name, false) : add(session, name, std::move(triples));
  });
}

std::unique_ptr<const languages::Request> new_loading(const Source& source, std::size_t& statements) {
  return std::make_unique<GraphRequest>(RequestForm::Update, [&](Execution& execution, RowSink) {
    storage::Session& session = execution.environment().session;
    session.transaction();
    QuadCollector collector(execution.terms());
    for (const TermId graph : read_source(source, execution.environment().loader, execution.rights(),
                                          collector, [&] { return execution.context().unique_label(); }))
      collector.quads.try_emplace(graph);
    for (auto& [name, triples] : collector.quads) {
      statements += triples.size();
      add(session, name, std::move(triples));
    }
  });
}

}  // namespace rasqal_ext::database
