#pragma once

#include <sqlite3.h>

#include <bitset>

namespace rasqal_ext::storage::sql {

/// The tables of Redland's sqlite store, and the indexes that they may have.
class SqliteSchema {
 public:
  enum Index {
    Subjects,
    BlankSubjects,
    Predicates,
    IriObjects,
    BlankObjects,
    LiteralObjects,
    Contexts,
    UniqueIris,
    UniqueBlanks,
    UniqueLiterals,
    UnusualLiterals,
    // The plugin uses these, and makes none of them.
    Iris,
    Blanks,
    Literals,
    IndexCount
  };

  /// What the rows of `UnusualLiterals` meet.
  static constexpr const char* has_unusual_tag =
      "language <> lower(language) OR language = '' OR (language IS NOT NULL AND datatype IS NOT NULL)";

  /// Fails if one of the tables is missing.
  explicit SqliteSchema(sqlite3* database);
  static void create(sqlite3* database);

  /// Whether the tables are just as Redland makes them.
  bool is_known() const { return is_known_; }
  bool has(Index index) const { return indexes_[index]; }
  /// Drops those that a load would fill out of order, unless something is reading the database.
  void drop_slow_indexes(sqlite3* database);
  /// Leaves out one whose name is taken, and a unique one over rows that repeat.
  void add_missing_indexes(sqlite3* database) const;

 private:
  bool is_known_ = true;
  std::bitset<IndexCount> indexes_, taken_names_;
};

}  // namespace rasqal_ext::storage::sql
