#include "plugin/engine/execution.h"

#include <algorithm>
#include <ranges>

#include "datatypes/graph/indexed_graph.h"
#include "datatypes/graph/quad_graph.h"
#include "datatypes/operators.h"
#include "datatypes/rebound.h"
#include "plugin/documents/rdf_writer.h"

namespace rasqal_ext::engine {
namespace {

/// A script can make up queries without end.
constexpr std::size_t most_plans_kept = 4096;
/// Each choice of bound arguments has one, and they are searched in turn.
constexpr std::size_t most_plans_for_a_program = 256;

}  // namespace

Execution::Execution(Budget& budget, Environment environment, const ldscript::Script* script,
                     ldscript::RunOptions options)
    : budget_(budget),
      environment_(environment),
      terms_(environment_.session.terms()),
      base_(environment_.session),
      outermost_{&base_, base_.default_graph()},
      context_(budget, environment_.library, *this, script, std::move(options)) {}

Execution::~Execution() = default;

Execution::Plans& Execution::plans_of(const Program& program) {
  if (plans_.size() > most_plans_kept) plans_.clear();
  Plans& plans = plans_[&program];
  if (plans.size() > most_plans_for_a_program) plans.clear();
  return plans;
}

void Execution::add_to_dataset(TermId name, std::shared_ptr<Graph> graph) {
  name == no_context ? base_.merge_into_default(std::move(graph)) : base_.add_named(name, std::move(graph));
  outermost_.graph = base_.default_graph();
}

std::shared_ptr<Graph> Execution::graph_named_by_from(const Value& name) {
  const TermId id = terms_.intern(name);
  // Asking whether an endpoint has the graph would take a request.
  if (environment_.session.endpoint() != nullptr && !base_.has_added(id))
    return environment_.session.graph(id);
  if (std::shared_ptr<Graph> named = base_.named(id)) return named;
  if (environment_.from != FromClause::Loads) return nullptr;
  std::shared_ptr<Graph>& document = documents_[id];
  if (!document) {
    const auto started = std::chrono::steady_clock::now();
    document = std::make_shared<IndexedGraph>(load(name.text()));
    loading_ += std::chrono::steady_clock::now() - started;
  }
  return document;
}

bool Execution::names_a_loaded_graph(const syntax::DatasetClause& clause) {
  const auto is_loaded = [&](const Value& name) { return base_.named(terms_.intern(name)) != nullptr; };
  return std::ranges::any_of(clause.default_graphs, is_loaded) ||
         std::ranges::any_of(clause.named_graphs, is_loaded);
}

bool Execution::heeds(const syntax::DatasetClause& clause) {
  if (clause.empty() || environment_.from == FromClause::LeftToSource) return false;
  if (environment_.session.holds_contexts() || names_a_loaded_graph(clause)) return true;
  if (!std::exchange(has_warned_of_from_, true))
    warn("FROM is ignored, because this store cannot hold contexts; the query runs on all of its statements");
  return false;
}

bool Execution::on_dataset(const syntax::DatasetClause& clause, absl::FunctionRef<bool()> body) {
  if (!heeds(clause)) return body();
  const storage::Dataset dataset = dataset_for(clause);
  const Scope scope{&dataset, dataset.default_graph()};
  const Entered entered(*this, scope);
  return body();
}

storage::Dataset Execution::dataset_for(const syntax::DatasetClause& clause) {
  // A clause that names only documents adds them to the data files, as in stock Rasqal.
  const bool adds = environment_.from == FromClause::Loads && !names_a_loaded_graph(clause);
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

void Execution::read_rdf(std::string_view iri, QuadSink& sink, TermId graph) {
  documents::require_access(rights(), iri);
  documents::RdfLoader& loader = environment_.loader;
  loader.read(loader.open(std::string(iri), rights()), sink,
              {.blank_prefix = context_.unique_label(), .graph = graph});
}

std::vector<Triple> Execution::load(std::string_view iri) {
  QuadCollector collector(terms_);
  read_rdf(iri, collector);
  return documents::flattened(std::move(collector.quads));
}

TermId Execution::name_of(const Graph& whole, const Triple& triple) {
  const Graph& graph = triple != Triple{} ? storage::part_holding(whole, triple) : whole;
  const auto* in_memory = dynamic_cast<const QuadGraph*>(&graph);
  const std::optional<TermId> context =
      in_memory != nullptr ? in_memory->context() : storage::Session::context_of(graph);
  if (!context) {
    for (const auto& [name, document] : documents_) {
      if (document.get() == &graph) return name;
    }
    return base_.name_of_added(graph);
  }
  if (context != every_context) return *context;
  if (triple == Triple{}) return no_term;
  std::vector<TermId> names = in_memory != nullptr ? in_memory->quads()->contexts_of(triple)
                                                   : environment_.session.state().contexts_of(triple);
  std::erase(names, no_context);
  // Ids differ from store to store.
  const auto by_name = [&](TermId a, TermId b) { return sort_order(terms_[a], terms_[b]) < 0; };
  return names.empty() ? no_term : std::ranges::min(names, by_name);
}

void Execution::focus(std::shared_ptr<Graph> graph, absl::FunctionRef<void()> body) {
  const storage::Dataset dataset(graph);
  const Scope scope{&dataset, std::move(graph)};
  const Entered entered(*this, scope);
  body();
}

void Execution::confine(const Rights& rights, absl::FunctionRef<void()> body) {
  const Rebound confined(confinement_, &rights);
  body();
}

void Execution::will_change(const Graph& /*graph*/) {
  if (confinement_ != nullptr) confinement_->require(Right::Update);
  ++changes_;
}

std::string Execution::read(std::string_view iri) {
  documents::require_access(rights(), iri);
  return documents::read_text(iri);
}

Prefixes Execution::output_prefixes() const {
  // A later declaration of the query's outranks an earlier one.
  Prefixes prefixes;
  for (const auto& [name, iri] : std::views::reverse(context_.options().prefixes))
    documents::add_prefix(prefixes, name, iri);
  for (const auto& [name, iri] : environment_.loader.prefixes()) documents::add_prefix(prefixes, name, iri);
  return prefixes;
}

std::string Execution::serialize(std::span<const Triple> triples, std::string_view syntax) {
  return serialize(Quads{{no_context, {triples.begin(), triples.end()}}}, syntax, output_prefixes());
}

std::string Execution::serialize(const Quads& quads, std::string_view syntax, Prefixes prefixes) {
  std::string text;
  documents::RdfWriter writer(environment_.private_world, {std::string(syntax), std::move(prefixes),
                                                           [&](std::string_view piece) { text += piece; }});
  for (const auto& [graph, triples] : quads) {
    for (const Triple& triple : triples) {
      budget_.tick(16);
      writer.write(terms_[triple[0]], terms_[triple[1]], terms_[triple[2]], terms_[graph]);
    }
  }
  writer.finish();
  return text;
}

}  // namespace rasqal_ext::engine
