#pragma once

#include <optional>

#include "plugin/storage/sql/sql_access.h"
#include "plugin/storage/sql/stored_term.h"

namespace rasqal_ext::storage::sql {

/// The context is unbound for a statement that has none.
struct Statement {
  Value subject, predicate;
  ReadTerm object;
  Value context;
};

/// An unbound term matches any.
struct Pattern {
  Value subject, predicate, object;
  /// Empty for every context, and unbound for the statements that have none.
  std::optional<Value> context;
};

struct StatementGroup {
  Value subject, predicate, context;
  std::vector<Value> objects;
};

class Cursor {
 public:
  virtual ~Cursor() = default;
  /// False at the end. A statement may come twice, and so may one that does not match.
  virtual bool next(Statement& statement) = 0;
};

/// A connection that takes and gives whole terms.
class StatementConnection : public Connection {
 public:
  /// May be null when nothing matches.
  virtual std::unique_ptr<Cursor> find(const Pattern& pattern) = 0;
  virtual std::vector<Value> contexts() = 0;
  virtual bool has_unlisted_context(const Value& /*name*/) { return false; }
  /// As in Delta.
  virtual void commit(const std::vector<StatementGroup>& removed,
                      const std::vector<StatementGroup>& added) = 0;
};

/// A model's statements as a StatementConnection gives them, in term ids.
class StatementAccess final : public SqlAccess {
 public:
  using SqlAccess::SqlAccess;

  void commit(const Delta& changes) override;
  std::unique_ptr<Scan> scan(TermId context, const Triple& pattern) override;
  std::vector<TermId> contexts() override;
  Triple intern(const librdf_statement& statement) override;
  bool has_unlisted_context(TermId name) const override;

 private:
  class CursorScan;

  StatementConnection& server() const { return connection<StatementConnection>(); }
  std::vector<StatementGroup> groups_of(std::span<const Quad> quads) const;
};

}  // namespace rasqal_ext::storage::sql
