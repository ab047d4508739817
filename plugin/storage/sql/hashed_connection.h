#pragma once

#include <absl/functional/function_ref.h>

#include <array>
#include <span>

#include "plugin/storage/sql/backend.h"
#include "plugin/storage/sql/statistics.h"

namespace rasqal_ext::storage::sql {

struct ServerAddress {
  std::string host, port, database, user, password;
};

/// With Redland's defaults. It refuses a store that Redland would, or whose name Redland would run as SQL.
ServerAddress server_of(const StoreAddress& address, const char* default_port);

const char* hashed_refusal(const Value& term, bool is_context);

/// The key that Redland gives a model's name or a term's text.
std::uint64_t hashed_key(librdf_world* world, std::string_view text);

/// The tables that the mysql and postgresql stores have in common. A model's statements are rows of
/// keys, and all models share the tables of terms, whose keys are hashes.
class HashedConnection : public Connection {
 public:
  using Row = std::span<const std::string_view>;
  using RowSink = absl::FunctionRef<void(Row)>;

  class Cursor {
   public:
    virtual ~Cursor() = default;
    /// The cells of some more rows. Empty at the end.
    virtual std::vector<Key> fetch() = 0;
  };

  struct RowChanges {
    /// Those of `added`, by StoredTerm::Type and in the order of their keys.
    std::array<std::vector<std::pair<Key, const Value*>>, 3> terms;
    std::vector<Keys> removed, added;
  };

  struct Dialect {
    const char* store;
    /// What comes before a list of rows after IN.
    const char* before_rows;
    /// What stands around a list of keys, to test a column for them.
    const char *before_keys, *after_keys;
    /// A number for each row, whose sum differs when the rows do.
    const char* row_hash;
    /// The clause that lets an insertion into a table of terms find the key taken.
    std::string (*if_key_is_taken)(const char* text_column);
  };

  static constexpr const char* columns = "Subject, Predicate, Object, Context";
  static constexpr std::array column_names{"Subject", "Predicate", "Object", "Context"};
  /// At the start of the cell; zero if there is none.
  static std::uint64_t number_in(std::string_view cell);

  std::string model_key() const { return std::to_string(model_); }
  const std::string& table() const { return table_; }
  Spellings& spellings() const { return spellings_; }

  /// Each `?` in `sql` stands for a parameter. A null is an empty cell.
  virtual void run(const std::string& sql, std::span<const std::string> parameters, RowSink sink) = 0;
  /// Gives the first cell, if any.
  std::string run(const std::string& sql, std::span<const std::string> parameters = {});
  /// For a query of numbers. Other statements may run while the cursor lives.
  virtual std::unique_ptr<Cursor> select(const std::string& sql);
  /// Those that the table of their type has.
  void read_terms(StoredTerm::Type type, std::span<const Key> keys,
                  absl::FunctionRef<void(Key, StoredTerm&)> sink);
  std::string checksum() override;
  virtual void commit(const RowChanges& changes) = 0;

 protected:
  HashedConnection(const Dialect& dialect, std::uint64_t model, Spellings& spellings);

  void store_terms(const RowChanges& changes);
  /// Runs `before (row), (row), ... after` for a batch at a time.
  void run_with_rows(const std::string& before, std::span<const Keys> rows, const char* after = "");
  virtual void insert_statements(std::span<const Keys> rows);
  void apply(const RowChanges& changes);

 private:
  Dialect dialect_;
  std::uint64_t model_;
  std::string table_;
  Spellings& spellings_;
};

}  // namespace rasqal_ext::storage::sql
