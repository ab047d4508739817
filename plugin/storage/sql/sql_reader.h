#pragma once

#include "plugin/storage/model/model_reader.h"
#include "plugin/storage/sql/connection.h"

namespace rasqal_ext::storage::sql {

/// A model's statements as a connection gives them, in term ids.
class SqlReader final : public ModelReader {
 public:
  using ModelReader::ModelReader;

  void read_from(std::shared_ptr<Connection> connection) { connection_ = std::move(connection); }

  std::unique_ptr<Scan> scan(TermId context, const Triple& pattern) override;
  std::vector<TermId> contexts() override;
  std::vector<TermId> contexts_of(const Triple& triple) override;
  Triple intern(const librdf_statement& statement) override;
  bool has_unlisted_context(TermId name) const override;
  bool keeps_versions() const override { return connection_->keeps_versions(); }

 private:
  class SqlScan;

  std::shared_ptr<Connection> connection_;
};

}  // namespace rasqal_ext::storage::sql
