#pragma once

#include <rasqal-ext-database.h>

#include <memory>
#include <optional>

#include "plugin/database/writers_queue.h"
#include "plugin/documents/rdf_loader.h"
#include "plugin/host/settings.h"
#include "plugin/storage/model/store_address.h"
#include "plugin/storage/store.h"

namespace rasqal_ext::database {

/// Gives the graph that each document's default graph went to. `new_label` names its blank nodes.
std::vector<TermId> read_source(const Source& source, documents::RdfLoader& loader, const Rights& rights,
                                QuadSink& sink, const std::function<std::string()>& new_label);

/// The files or the store of a database. Any thread may use it.
class Data {
 public:
  /// A missing store is made if `may_create`.
  Data(const host::Settings& settings, const std::vector<Source>& sources, documents::RdfLoader& loader,
       const Rights& rights, bool may_create);

  bool is_files() const { return store_name_.empty(); }
  TermId default_context() const { return default_context_; }
  /// Redland's stores hold one state for one thread, so each request opens its own.
  std::shared_ptr<storage::Store> store_for_request(bool may_update) const;
  WritersQueue& writers() { return writers_; }

 private:
  void load(const std::vector<Source>& sources, documents::RdfLoader& loader, const Rights& rights,
            const host::Settings& settings);
  void open(const documents::RdfLoader& loader, bool may_create);

  std::string store_name_;
  TermId default_context_;
  std::shared_ptr<storage::Store> shared_;
  /// Its world keeps Redland's modules loaded between requests.
  std::optional<storage::StoreAddress> address_;
  WritersQueue writers_;
};

}  // namespace rasqal_ext::database
