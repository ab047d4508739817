#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "datatypes/value.h"
#include "plugin/storage/sql/stored_term.h"
#include "plugin/storage/store.h"

/// The databases of Redland's SQL stores, read and written in SQL. Redland's own calls hide errors,
/// rewrite terms and have no usable transactions.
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

/// The store holds all of `removed`, and none of `added`.
struct Delta {
  std::vector<StatementGroup> removed, added;
};

class Cursor {
 public:
  virtual ~Cursor() = default;
  /// False at the end. A statement may come twice, and so may one that does not match.
  virtual bool next(Statement& statement) = 0;
};

/// One connection to a store's database.
class Connection {
 public:
  virtual ~Connection() = default;

  /// Whether the database keeps an old state for a reader. If not, a reader locks writers out, so the
  /// readers and the writer of one model must share a connection.
  virtual bool keeps_versions() const { return false; }
  virtual bool is_broken() const { return false; }

  /// May be null when nothing matches.
  virtual std::unique_ptr<Cursor> find(const Pattern& pattern) = 0;
  virtual std::vector<Value> contexts() = 0;
  virtual bool has_unlisted_context(const Value& /*name*/) { return false; }
  /// With `keeps_versions`: the same text for the same statements.
  virtual std::string checksum() { return {}; }

  /// Reading and writing may overlap in any order, but neither nests.
  virtual void begin_reading() = 0;
  virtual void end_reading() noexcept = 0;
  /// Takes the lock that writers share.
  virtual void begin_writing() = 0;
  virtual void commit(const Delta& changes) = 0;
  /// Rolls back what is not committed.
  virtual void end_writing() noexcept = 0;

  /// The store sets these after a `begin_`, and clears them before an `end_`.
  int readers = 0;
  bool is_writing = false;
};

inline constexpr std::string_view damaged = "it is damaged: a statement has a term that its tables lack";
inline constexpr std::string_view outcome_unknown =
    "the connection was lost while committing, so the update may or may not be saved";

}  // namespace rasqal_ext::storage::sql
