#pragma once

#include "plugin/storage/model/model_reader.h"
#include "plugin/storage/sql/connection.h"
#include "plugin/storage/sql/delta.h"

namespace rasqal_ext::storage::sql {

/// One request's reading and writing of a model's tables, in term ids.
class SqlAccess : public ModelReader {
 public:
  using ModelReader::ModelReader;

  /// For a connection that has begun to read, and later for one that is about to commit.
  virtual void use(std::shared_ptr<Connection> connection) { connection_ = std::move(connection); }
  void release() noexcept { connection_.reset(); }
  virtual void commit(const Delta& changes) = 0;

  std::vector<TermId> contexts_of(const Triple& triple) override;
  bool keeps_versions() const override { return connection_->keeps_versions(); }

 protected:
  /// The backend that made this has also made the connection.
  template <class OwnConnection>
  OwnConnection& connection() const {
    return static_cast<OwnConnection&>(*connection_);
  }

  std::shared_ptr<Connection> connection_;
};

template <class Access>
std::unique_ptr<SqlAccess> new_access(librdf_model* model, const StoreTraits& traits) {
  return std::make_unique<Access>(model, traits);
}

}  // namespace rasqal_ext::storage::sql
