#include "plugin/engine/execution.h"

#include <algorithm>

#include "datatypes/indexed_graph.h"
#include "plugin/storage/rdf_writer.h"

namespace rasqal_ext::engine {
namespace {

/// A script can make up queries without end.
constexpr std::size_t most_plans_kept = 4096;

}  // namespace

Execution::Execution(Budget& budget, Surroundings surroundings, const ldscript::Script* script,
                     ldscript::RunOptions options)
    : budget_(budget),
      surroundings_(std::move(surroundings)),
      terms_(surroundings_.session.store().terms()),
      base_(surroundings_.session),
      outermost_{&base_, base_.default_graph()},
      context_(budget, surroundings_.library, *this, script, std::move(options)) {}

Execution::~Execution() = default;

std::shared_ptr<Plan>& Execution::plan_of(const Program& program, const std::string& key) {
  if (plans_.size() > most_plans_kept) plans_.clear();
  return plans_[{&program, key}];
}

void Execution::add_to_dataset(TermId name, std::shared_ptr<Graph> graph) {
  name == storage::no_context ? base_.merge_into_default(std::move(graph))
                              : base_.add_named(name, std::move(graph));
  outermost_.graph = base_.default_graph();
}

std::shared_ptr<Graph> Execution::graph_named_by_from(const Value& name) {
  const TermId id = terms_.intern(name);
  if (std::shared_ptr<Graph> named = base_.named(id)) return named;
  if (!surroundings_.from_loads_documents) return nullptr;
  std::shared_ptr<Graph>& document = documents_[id];
  if (!document) {
    const auto started = std::chrono::steady_clock::now();
    document = std::make_shared<IndexedGraph>(load(name.text()));
    loading_ += std::chrono::steady_clock::now() - started;
  }
  return document;
}

storage::Dataset Execution::dataset_for(const syntax::DatasetClause& clause) {
  // A clause that names only documents adds them to the data files, as in stock Rasqal.
  const auto is_loaded = [&](const Value& name) { return base_.named(terms_.intern(name)) != nullptr; };
  const bool adds = surroundings_.from_loads_documents &&
                    std::ranges::none_of(clause.default_graphs, is_loaded) &&
                    std::ranges::none_of(clause.named_graphs, is_loaded);
  storage::Dataset dataset;
  if (adds) {
    if (base_.default_graph()->has_match({})) dataset.merge_into_default(base_.default_graph());
    for (const TermId name : base_.names()) dataset.add_named(name, base_.named(name));
  }
  for (const Value& name : clause.default_graphs) {
    if (std::shared_ptr<Graph> graph = graph_named_by_from(name))
      dataset.merge_into_default(std::move(graph));
  }
  for (const Value& name : clause.named_graphs) {
    if (std::shared_ptr<Graph> graph = graph_named_by_from(name))
      dataset.add_named(terms_.intern(name), std::move(graph));
  }
  return dataset;
}

storage::Quads Execution::read_rdf(std::string_view iri) {
  surroundings_.reach.require(iri);
  redland::Workshop& workshop = surroundings_.workshop;
  return storage::read_rdf(workshop, storage::open_document(workshop, iri), terms_,
                           {.blank_prefix = std::string(context_.new_blank().text())});
}

void Execution::focus(std::shared_ptr<Graph> graph, absl::FunctionRef<void()> body) {
  const storage::Dataset dataset(graph);
  const Scope scope{&dataset, std::move(graph)};
  const Entered entered(*this, scope);
  body();
}

std::string Execution::read(std::string_view iri) {
  surroundings_.reach.require(iri);
  return storage::read_text(surroundings_.workshop, iri);
}

std::string Execution::serialize(std::span<const Triple> triples, std::string_view syntax) {
  redland::Workshop& workshop = surroundings_.workshop;
  std::string text;
  workshop.shield([&] {
    text = storage::write_to_string(workshop.raptor(), std::string(syntax), [&](storage::RdfWriter& writer) {
      for (const Triple& triple : triples) {
        budget_.tick(16);
        writer.write(terms_[triple[0]], terms_[triple[1]], terms_[triple[2]]);
      }
    });
  });
  workshop.raise();
  return text;
}

}  // namespace rasqal_ext::engine
