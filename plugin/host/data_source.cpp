#include "plugin/host/data_source.h"

#include <unistd.h>

#include <algorithm>
#include <cstdio>

#include "datatypes/graph/indexed_graph.h"
#include "plugin/host/redirection.h"
#include "plugin/redland/layouts.h"
#include "plugin/storage/indexed/indexed_store.h"
#include "plugin/storage/open_store.h"
#include "plugin/storage/triples_source/source_store.h"

namespace rasqal_ext::host {
namespace {

using redland::fields;

/// A line on a terminal that counts while a large file loads.
class Progress {
 public:
  explicit Progress(const documents::Document& document)
      : name_(document.iri.substr(document.iri.rfind('/') + 1)),
        size_(document.size),
        is_wanted_(isatty(STDERR_FILENO) != 0) {}
  ~Progress() {
    if (shown_ != 0) std::fputs("\r\033[K", stderr);
  }
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;

  void update(std::uint64_t bytes) {
    if (!is_wanted_ || bytes - shown_ < bytes_between_updates) return;
    shown_ = bytes;
    std::string line = "\rloading " + name_ + ": " + std::to_string(bytes >> 20) + " MB";
    if (size_ >= bytes)
      line += " of " + std::to_string(size_ >> 20) + " MB (" + std::to_string(bytes * 100 / size_) + "%)";
    std::fputs(line.c_str(), stderr);
  }

 private:
  static constexpr std::uint64_t bytes_between_updates = 8 << 20;

  std::string name_;
  std::uint64_t size_;
  bool is_wanted_;
  std::uint64_t shown_ = 0;
};

documents::Document open_data_graph(const rasqal_data_graph& graph, redland::PrivateWorld& private_world,
                                    const Rights& rights) {
  if (graph.iostr == nullptr) {
    documents::require_access(rights, redland::text_of(graph.uri));
    return documents::open_document(private_world, redland::text_of(graph.uri));
  }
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

DataSource::DataSource(rasqal_query* query, DataOrigin origin)
    : query_(query), state_(*state_of(query)), origin_(origin) {
  const Settings& settings = state_.world->settings;
  switch (origin) {
    case DataOrigin::Model:
      store_ = storage::store_of(fields(static_cast<librdf_query*>(fields(query).user_data)).context->model);
      break;
    case DataOrigin::Store:
      store_ =
          storage::open_store(settings.store, state_.request->signature().may_update && !settings.sandbox);
      break;
    case DataOrigin::TriplesSource: store_ = storage::open_triples_source(query); break;
    case DataOrigin::Files: {
      Dictionary terms;
      Quads quads = read_data_graphs(terms, "file");
      store_ = std::make_shared<storage::IndexedStore>(std::move(terms), std::move(quads));
    }
  }
}

TermId DataSource::default_context() const {
  const bool is_model = origin_ == DataOrigin::Model || origin_ == DataOrigin::Store;
  return is_model && !state_.world->settings.default_graph_is_unnamed ? every_context : no_context;
}

engine::FromClause DataSource::from_clause() const {
  if (origin_ == DataOrigin::TriplesSource) return engine::FromClause::LeftToSource;
  return origin_ == DataOrigin::Files ? engine::FromClause::Loads : engine::FromClause::Chooses;
}

void DataSource::add_files_beside_store(engine::Execution& execution) {
  if (origin_ != DataOrigin::Store) return;
  for (auto& [name, triples] :
       read_data_graphs(execution.terms(), execution.context().unique_label() + "f")) {
    execution.add_to_dataset(name, std::make_shared<IndexedGraph>(std::move(triples)));
  }
}

Quads DataSource::read_data_graphs(Dictionary& terms, const std::string& blank_prefix) {
  redland::PrivateWorld& private_world = state_.world->connection().private_world();
  // The host chose these files, so the sandbox lets them in.
  const Rights allowed =
      state_.world->request_options(fields(query_).features[RASQAL_FEATURE_NO_NET] != 0).rights;
  Rights rights;
  rights.deny(Right::Network, allowed.why_not(Right::Network));
  Quads all;
  int count = 0;
  for (const rasqal_data_graph* graph : redland::items<rasqal_data_graph>(fields(query_).data_graphs)) {
    if (std::ranges::count(state_.from_graphs, graph, &redland::DataGraph::get) != 0) continue;
    documents::Document document = open_data_graph(*graph, private_world, rights);
    if (graph->format_type != nullptr) document.media_type = graph->format_type;
    Progress progress(document);
    const documents::ReadOptions options{graph->format_name != nullptr ? graph->format_name : "",
                                         blank_prefix + std::to_string(++count),
                                         [&](std::uint64_t bytes) { progress.update(bytes); }};
    Quads quads = documents::read_rdf(private_world, std::move(document), terms, options);
    const TermId own_name =
        graph->name_uri != nullptr ? terms.intern(Kind::Iri, redland::text_of(graph->name_uri)) : no_context;
    all.try_emplace(own_name);
    for (auto& [name, triples] : quads) {
      std::vector<Triple>& target = all[name != no_context ? name : own_name];
      if (target.size() < triples.size()) target.swap(triples);
      target.insert(target.end(), triples.begin(), triples.end());
    }
  }
  return all;
}

}  // namespace rasqal_ext::host
