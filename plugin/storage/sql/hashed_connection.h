#pragma once

#include <absl/container/flat_hash_map.h>
#include <absl/functional/function_ref.h>

#include <array>
#include <span>

#include "plugin/storage/sql/backend.h"
#include "plugin/storage/sql/statement_access.h"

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
class HashedConnection : public StatementConnection {
 public:
  using Row = std::span<const std::string_view>;
  using RowSink = absl::FunctionRef<void(Row)>;
  /// Subject, predicate, object, and context or zero.
  using Keys = std::array<std::uint64_t, 4>;

  std::unique_ptr<Cursor> find(const Pattern& pattern) override;
  std::vector<Value> contexts() override;
  std::string checksum() override;

 protected:
  struct Dialect {
    const char* store;
    /// What comes before a list of rows after IN.
    const char* before_rows;
    /// A number for each row, whose sum differs when the rows do.
    const char* row_hash;
    /// The clause that lets an insertion into a table of terms find the key taken.
    std::string (*if_key_is_taken)(const char* text_column);
  };

  HashedConnection(const Dialect& dialect, librdf_world* world, std::uint64_t model, Spellings& spellings);

  /// Each `?` in `sql` stands for a parameter. A null is an empty cell.
  virtual void run(const std::string& sql, std::span<const std::string> parameters, RowSink sink) = 0;
  /// Gives the first cell, if any.
  std::string run(const std::string& sql, std::span<const std::string> parameters = {});

  /// Stores the terms, and gives the rows to insert.
  std::vector<Keys> store_terms(const std::vector<StatementGroup>& added);
  std::vector<Keys> rows_to_delete(const std::vector<StatementGroup>& removed);
  /// Runs `before (row), (row), ... after` for a batch at a time.
  void run_with_rows(const std::string& before, std::span<const Keys> rows, const char* after = "");
  void apply(const std::vector<StatementGroup>& removed, const std::vector<StatementGroup>& added);

  std::string model_key() const { return std::to_string(model_); }
  const std::string& table() const { return table_; }
  static constexpr const char* columns = "Subject, Predicate, Object, Context";

 private:
  class KeyCursor;
  using Terms = absl::flat_hash_map<std::uint64_t, ReadTerm>;

  std::uint64_t key_of(const StoredTerm& term) const;
  std::vector<std::uint64_t> keys_of(const Value& term) const;
  void fetch_terms(Terms& terms);

  Dialect dialect_;
  librdf_world* world_;
  std::uint64_t model_;
  std::string table_;
  Spellings& spellings_;
};

}  // namespace rasqal_ext::storage::sql
