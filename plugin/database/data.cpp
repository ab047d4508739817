#include "plugin/database/data.h"

#include <unistd.h>

#include <algorithm>

#include "plugin/storage/indexed/indexed_store.h"
#include "plugin/storage/known_stores.h"
#include "plugin/storage/open_store.h"

namespace rasqal_ext::database {
namespace {

std::string iri_of(const std::string& name) {
  if (name == "-") return "file:///dev/stdin";
  return is_absolute_iri(name) && access(name.c_str(), F_OK) != 0 ? name : documents::file_iri(name);
}

bool is_in_memory(const storage::StoreAddress& address) {
  return address.type() == "indexed" || address.option("hash-type") == "memory" ||
         storage::traits_of(address.type()).location == storage::StoreTraits::Location::Memory;
}

}  // namespace

std::vector<TermId> read_source(const Source& source, documents::RdfLoader& loader, const Rights& rights,
                                QuadSink& sink, const std::function<std::string()>& new_label) {
  // The owner chose it, so the sandbox lets it in.
  Rights to_open;
  to_open.deny(Right::Network, rights.why_not(Right::Network));
  std::vector<TermId> graphs;
  for (const std::string& iri : documents::documents_at(iri_of(source.name))) {
    graphs.push_back(source.is_named_graph ? sink.intern(Kind::Iri, iri) : no_context);
    loader.read(loader.open(iri, to_open), sink, {source.syntax, new_label(), graphs.back()});
  }
  return graphs;
}

Data::Data(const host::Settings& settings, const std::vector<Source>& sources, documents::RdfLoader& loader,
           const Rights& rights, bool may_create)
    : store_name_(settings.store), default_context_(settings.default_context(is_files())) {
  check_invariant(is_files() || sources.empty(), "roqet-ext has refused files beside a store");
  is_files() ? load(sources, loader, rights, settings) : open(loader, may_create);
}

void Data::load(const std::vector<Source>& sources, documents::RdfLoader& loader, const Rights& rights,
                const host::Settings& settings) {
  Dictionary terms;
  QuadCollector collector(terms);
  std::size_t files = 0;
  for (const Source& source : sources) {
    for (const TermId graph :
         read_source(source, loader, rights, collector, [&] { return "file" + std::to_string(++files); }))
      collector.quads.try_emplace(graph);
  }
  const auto first_filled =
      std::ranges::find_if(collector.quads, [](const auto& graph) { return !graph.second.empty(); });
  if (settings.default_graph == host::DefaultGraph::Usual && first_filled != collector.quads.end() &&
      first_filled->first != no_context)
    loader.settings().notify(host::only_named_graphs_notice);
  shared_ = std::make_shared<storage::IndexedStore>(
      std::move(terms), std::move(collector.quads),
      default_context_ == every_context ? QuadSet::Union::Kept : QuadSet::Union::Omitted);
}

void Data::open(const documents::RdfLoader& loader, bool may_create) {
  const storage::StoreName name = storage::StoreName::parse(store_name_);
  if (name.type != "mapped" && name.type != "sparql" && is_in_memory(address_.emplace(name)))
    throw Failure("a store in memory would forget each update; leave --store out to work in memory");
  std::shared_ptr<storage::Store> store;
  const auto try_opening = [&](bool creates) {
    store = storage::open_store(store_name_, creates);
    store->snapshot();
  };
  try {
    try_opening(false);
  } catch (const storage::StoreFailure&) {
    if (!may_create) throw;
    try_opening(true);
    loader.settings().notify("there was no store '" + name.name + "', so an empty one has been made");
  }
  if (!store->has_union_graph()) default_context_ = no_context;
  if (name.type == "mapped") shared_ = store;
}

std::shared_ptr<storage::Store> Data::store_for_request(bool may_update) const {
  return shared_ ? shared_ : storage::open_store(store_name_, may_update);
}

}  // namespace rasqal_ext::database
