#include "plugin/storage/sparql/sparql_store.h"

#include <utility>

#include "plugin/storage/sparql/sparql_snapshot.h"
#include "plugin/storage/sparql/sparql_writer.h"

namespace rasqal_ext::storage::sparql {

SparqlStore::SparqlStore(Options options) : service_(std::make_shared<Service>(std::move(options))) {}

std::shared_ptr<const Snapshot> SparqlStore::snapshot() { return std::make_shared<SparqlSnapshot>(service_); }

std::unique_ptr<Writer> SparqlStore::begin() { return std::make_unique<SparqlWriter>(service_); }

bool SparqlStore::holds_contexts() const { return !service_->options().graph.is_bound(); }

std::size_t SparqlStore::check() {
  throw Failure("a sparql store cannot be checked from here: only its server can read its files");
}

}  // namespace rasqal_ext::storage::sparql
