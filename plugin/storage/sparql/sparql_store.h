#pragma once

#include <memory>

#include "plugin/storage/sparql/options.h"
#include "plugin/storage/store.h"

namespace rasqal_ext::storage::sparql {

class Service;

/// The statements behind a SPARQL endpoint. Neither opening it nor a snapshot costs a request.
class SparqlStore final : public Store {
 public:
  explicit SparqlStore(Options options);

  std::shared_ptr<const Snapshot> snapshot() override;
  std::unique_ptr<Writer> begin() override;
  bool has_union_graph() const override { return false; }
  bool holds_contexts() const override;
  std::size_t check() override;

 private:
  std::shared_ptr<Service> service_;
};

}  // namespace rasqal_ext::storage::sparql
