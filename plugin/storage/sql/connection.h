#pragma once

#include <string>
#include <string_view>

#include "plugin/storage/store.h"

/// The databases of Redland's SQL stores, read and written in SQL. Redland's own calls hide errors,
/// rewrite terms and have no usable transactions.
namespace rasqal_ext::storage::sql {

/// One connection to a store's database, and its locks. A SqlAccess reads and commits through it.
class Connection {
 public:
  virtual ~Connection() = default;

  /// Whether the database keeps an old state for a reader. If not, a reader locks writers out, so the
  /// readers and the writer of one model must share a connection.
  virtual bool keeps_versions() const { return false; }
  virtual bool is_broken() const { return false; }

  /// Throws if the database finds its own tables or indexes damaged.
  virtual void check() {}
  /// With `keeps_versions`: the same text for the same statements.
  virtual std::string checksum() { return {}; }

  /// Reading and writing may overlap in any order, but neither nests.
  virtual void begin_reading() = 0;
  virtual void end_reading() noexcept = 0;
  /// Takes the lock that writers share.
  virtual void begin_writing() = 0;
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
