#pragma once

#include <optional>

#include "plugin/storage/delegate.h"
#include "plugin/storage/sql/hashed_access.h"
#include "plugin/storage/sql/postgresql/schema.h"

namespace rasqal_ext::storage::sql {

/// Adds what only PostgreSQL is asked for: estimates, and joins.
class PostgresqlAccess final : public HashedAccess, private Delegate {
 public:
  using HashedAccess::HashedAccess;

  bool needs_scan(const Triple& pattern) const override {
    return !is_indexed({pattern[0], pattern[1], pattern[2], 0});
  }
  std::optional<double> estimate(TermId context, const Triple& pattern, unsigned also_bound) override;
  /// Inside the application's transaction, the tables may change under a join.
  Delegate* delegate() override { return keeps_versions() ? this : nullptr; }

 private:
  std::unique_ptr<Solutions> solve(TermId context, const BasicGraphPattern& pattern) override;

  PostgresqlConnection& server() const { return connection<PostgresqlConnection>(); }
  bool is_indexed(const Keys& pattern) const;
  Statistics sample() const;
  bool keys_suffice(const BasicGraphPattern& pattern) const;

  /// What the server says of the tables before the first join.
  struct JoinFacts {
    postgresql_schema::Aliases aliases;
    bool has_named_graphs;
  };

  mutable std::optional<std::bitset<4>> indexed_columns_;
  std::optional<Statistics> statistics_;
  std::optional<JoinFacts> facts_;
};

}  // namespace rasqal_ext::storage::sql
