#include "plugin/host/data_source.h"

#include <algorithm>
#include <utility>

#include "datatypes/graph/indexed_graph.h"
#include "plugin/host/redirection.h"
#include "plugin/host/roqet/choices.h"
#include "plugin/host/roqet/store_tasks.h"
#include "plugin/redland/layouts.h"
#include "plugin/storage/indexed/indexed_store.h"
#include "plugin/storage/open_store.h"
#include "plugin/storage/triples_source/source_store.h"

namespace rasqal_ext::host {
namespace {

using redland::fields;

/// An empty graph that says so, once, when it is read.
class EmptyDefaultGraph final : public Graph {
 public:
  explicit EmptyDefaultGraph(World& world) : world_(world) {}

  bool match(const Triple& /*pattern*/, TripleSink /*sink*/) override {
    if (!std::exchange(has_been_read_, true)) world_.notify(only_named_graphs_notice);
    return true;
  }
  double estimate(const Triple& /*pattern*/, unsigned /*also_bound*/) override { return 0; }
  std::size_t size() override { return 0; }
  void insert_all(std::vector<Triple> /*triples*/) override {
    check_invariant(false, "insertions go to the store");
  }
  void erase_all(std::vector<Triple> /*triples*/) override {}

 private:
  World& world_;
  bool has_been_read_ = false;
};

documents::Document open_stream(const rasqal_data_graph& graph) {
  const auto read = [stream = graph.iostr](std::span<char> buffer) -> std::size_t {
    if (raptor_iostream_read_eof(stream) != 0) return 0;
    const int count = raptor_iostream_read_bytes(buffer.data(), 1, buffer.size(), stream);
    if (count < 0) throw Failure("the data could not be read");
    return static_cast<std::size_t>(count);
  };
  return {graph.base_uri != nullptr ? std::string(redland::text_of(graph.base_uri)) : documents::file_iri(""),
          read};
}

}  // namespace

DataOrigin data_origin(rasqal_query* query, const Settings& settings) {
  const rasqal_triples_source_factory& source = fields(fields(query).world).triples_source;
  // An application's factory may overwrite only the fields of its own version.
  const void* opener = source.version >= 3 && source.init_triples_source2 != nullptr
                           ? reinterpret_cast<void*>(source.init_triples_source2)
                       : source.version >= 2 && source.init_triples_source != nullptr
                           ? reinterpret_cast<void*>(source.init_triples_source)
                           : reinterpret_cast<void*>(source.new_triples_source);
  const Owner owner = owner_of(opener);
  if (owner == Owner::Application) return DataOrigin::TriplesSource;
  if (owner == Owner::Librdf && fields(query).user_data != nullptr) return DataOrigin::Model;
  return settings.store.empty() ? DataOrigin::Files : DataOrigin::Store;
}

DataSource::DataSource(rasqal_query* query, DataOrigin origin, const connection::RequestOptions& options)
    : query_(query), state_(*state_of(query)), origin_(origin), options_(options) {
  const Settings& settings = state_.world->settings;
  switch (origin) {
    case DataOrigin::Model:
      store_ = storage::store_of(fields(static_cast<librdf_query*>(fields(query).user_data)).context->model);
      break;
    case DataOrigin::Store:
      store_ = settings.tasks.any()
                   ? std::make_shared<storage::IndexedStore>()
                   : storage::open_store(settings.store,
                                         state_.request->signature().may_update && !settings.sandbox);
      break;
    case DataOrigin::TriplesSource: store_ = storage::open_triples_source(query); break;
    case DataOrigin::Files: {
      Dictionary terms;
      Quads quads = read_data_graphs(terms, "file");
      const auto is_filled = [](const auto& graph) { return !graph.second.empty(); };
      const auto first_filled = std::ranges::find_if(quads, is_filled);
      has_only_named_graphs_ = first_filled != quads.end() && first_filled->first != no_context;
      store_ = std::make_shared<storage::IndexedStore>(
          std::move(terms), std::move(quads),
          default_context() == every_context ? QuadSet::Union::Kept : QuadSet::Union::Omitted);
    }
  }
}

TermId DataSource::default_context() const {
  if (origin_ == DataOrigin::TriplesSource) return no_context;
  return state_.world->settings.default_context(origin_ == DataOrigin::Files);
}

engine::FromClause DataSource::from_clause() const {
  if (origin_ == DataOrigin::TriplesSource) return engine::FromClause::LeftToSource;
  return origin_ == DataOrigin::Files ? engine::FromClause::Loads : engine::FromClause::Chooses;
}

void DataSource::add_to(engine::Execution& execution) {
  const languages::Signature& signature = state_.request->signature();
  if (has_only_named_graphs_ && host_is_roqet() &&
      state_.world->settings.default_graph == DefaultGraph::Usual &&
      signature.form != languages::Signature::Form::Update && signature.dataset.empty())
    execution.add_to_dataset(no_context, std::make_shared<EmptyDefaultGraph>(*state_.world));
  if (origin_ == DataOrigin::Files && roqet::choices().validates() &&
      redland::items<rasqal_data_graph>(fields(query_).data_graphs).empty())
    execution.warn("there is no data to validate; name it with -D or --store");
  if (origin_ != DataOrigin::Store) return;
  const std::string blank_prefix = execution.context().unique_label() + "f";
  if (const Settings& settings = state_.world->settings; settings.tasks.any())
    return roqet::run_store_tasks(settings, options_.rights,
                                  [&](QuadSink& sink) { read_data_graphs(sink, blank_prefix); });
  for (auto& [name, triples] : read_data_graphs(execution.terms(), blank_prefix)) {
    execution.add_to_dataset(name, std::make_shared<IndexedGraph>(std::move(triples)));
  }
}

documents::Document DataSource::open(const std::string& iri) const {
  // The host chose these files, so the sandbox lets them in.
  Rights rights;
  rights.deny(Right::Network, options_.rights.why_not(Right::Network));
  return options_.loader->open(iri, rights);
}

Quads DataSource::read_data_graphs(Dictionary& terms, const std::string& blank_prefix) {
  QuadCollector collector(terms);
  for (const TermId graph : read_data_graphs(collector, blank_prefix)) collector.quads.try_emplace(graph);
  return std::move(collector.quads);
}

std::vector<TermId> DataSource::read_data_graphs(QuadSink& sink, const std::string& blank_prefix) {
  std::vector<TermId> graphs;
  const auto read = [&](const rasqal_data_graph& graph, documents::Document document, std::string_view name) {
    if (graph.format_type != nullptr) document.media_type = graph.format_type;
    graphs.push_back(name.empty() ? no_context : sink.intern(Kind::Iri, name));
    options_.loader->read(std::move(document), sink,
                          {graph.format_name != nullptr ? graph.format_name : "",
                           blank_prefix + std::to_string(graphs.size()), graphs.back()});
  };
  for (const rasqal_data_graph* graph : redland::items<rasqal_data_graph>(fields(query_).data_graphs)) {
    if (std::ranges::count(state_.from_graphs, graph, &redland::DataGraph::get) != 0) continue;
    const std::string_view name = graph->name_uri != nullptr ? redland::text_of(graph->name_uri) : "";
    if (graph->iostr != nullptr) {
      read(*graph, open_stream(*graph), name);
      continue;
    }
    // The files of a folder that is named by its own IRI are named by theirs.
    const std::string source(redland::text_of(graph->uri));
    for (const std::string& iri : documents::documents_at(source))
      read(*graph, open(iri), name == source ? iri : name);
  }
  return graphs;
}

}  // namespace rasqal_ext::host
