#pragma once

#include <optional>

#include "plugin/storage/sql/sql_access.h"
#include "plugin/storage/sql/sqlite/terms.h"

namespace rasqal_ext::storage::sql {

/// Reads and writes `triples` alone, by the rows' integer ids.
class SqliteAccess final : public SqlAccess {
 public:
  SqliteAccess(librdf_model* model, const StoreTraits& traits);

  void use(std::shared_ptr<Connection> connection) override;
  void commit(const Delta& changes) override;

  std::unique_ptr<Scan> scan(TermId context, const Triple& pattern) override;
  std::vector<TermId> contexts() override;
  Triple intern(const librdf_statement& statement) override;
  bool lacks(TermId term) const override { return rows_.is_looked_up(term) && !rows_.has_key(term); }
  Triple widened(const Triple& pattern) const override;
  bool needs_scan(const Triple& pattern) const override;
  std::optional<double> estimate(TermId context, const Triple& pattern, unsigned also_bound) override;
  void detach_terms() override;

 private:
  class RowScan;

  bool has_changed() const { return sqlite3_total_changes(queries_.database()) != changes_at_start_; }
  std::vector<Keys> patterns_of(TermId context, const Triple& pattern);
  bool is_indexed(const Keys& pattern) const;
  std::int64_t last_triple();
  Statistics sample();
  void remove(std::span<const Quad> group);

  QueryCache queries_;
  SqliteTerms rows_{queries_, terms_};
  std::optional<SqliteSchema> schema_;
  std::optional<Statistics> statistics_;
  int changes_at_start_ = 0;
  bool is_detached_ = false;
};

}  // namespace rasqal_ext::storage::sql
