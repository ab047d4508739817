#pragma once

#include <absl/container/flat_hash_map.h>
#include <absl/container/inlined_vector.h>
#include <absl/container/node_hash_map.h>

#include <array>
#include <vector>

#include "plugin/storage/lazy_terms.h"
#include "plugin/storage/sql/sqlite/query.h"
#include "plugin/storage/sql/sqlite/schema.h"
#include "plugin/storage/sql/statistics.h"
#include "plugin/storage/sql/stored_term.h"

namespace rasqal_ext::storage::sql {

/// Which rows of `uris`, `blanks` and `literals` stand for which term ids, for one request.
///
/// Several rows may be one term: "a" and "a"^^xsd:string, or a row that was stored twice. Where the indexes
/// prove that a table has no such rows, a row gets its id unread, and its text is fetched if it is needed.
/// Otherwise each row's text is read once, and decides.
class SqliteTerms final : public LazyTerms::Source {
 public:
  using RowKeys = absl::InlinedVector<Key, 2>;

  /// A key is a row's id and its table. SQL computes it in the same way.
  static Key key_of(StoredTerm::Type type, std::int64_t row) { return static_cast<Key>(row) * 4 + type + 1; }
  static StoredTerm::Type type_of(Key key) { return static_cast<StoredTerm::Type>(key % 4 - 1); }
  static std::int64_t row_of(Key key) { return static_cast<std::int64_t>(key) >> 2; }

  SqliteTerms(QueryCache& queries, TermTable& terms) : queries_(queries), terms_(terms) {}

  /// Takes the tables as they are now. The ids stay.
  void begin(const SqliteSchema& schema);
  /// Fetches the texts that are missing, and gives no more ids unread.
  void fetch_all();

  /// Of the rows that there were at `begin`. Later ones have higher ids, which a rollback frees for others.
  std::int64_t last_row(StoredTerm::Type type) const { return tables_[type].last_row; }
  bool is_later(Key key) const { return row_of(key) > last_row(type_of(key)); }

  TermId id_of(Key key);
  RowKeys keys_of(TermId term);
  bool is_looked_up(TermId term) const { return term < is_looked_up_.size() && is_looked_up_[term]; }
  bool has_key(TermId term) const { return term < first_keys_.size() && first_keys_[term] != 0; }
  /// The `unusual_spelling` of a row that has an id.
  Value spelling_of(Key key) const;
  bool may_have_spellings() const { return !tables_[StoredTerm::Literal].defers_texts; }

  TermId find(const Value& term, std::size_t hash) override;
  void fetch(TermId term) override { read_row(first_keys_[term]); }

 private:
  struct Table {
    std::int64_t last_row = 0;
    bool is_indexed = false;
    bool defers_texts = false;
    /// Whether all its rows have been read.
    bool is_read = false;
    int scans = 0;
  };
  /// Rows are numbered densely, so an array finds their ids fastest. It is made a page at a time.
  struct Page {
    static constexpr Key size = 256;
    std::array<TermId, size> ids{};
    std::array<int, 3> fetches{};
  };

  TermId& id_cell(Key key) { return ids_[key / Page::size].ids[key % Page::size]; }
  void add_key(TermId term, Key key);
  void set_looked_up(TermId term);
  bool has_iri(const std::string& iri);
  void look_up(const Value& term);
  void read_texts_between(StoredTerm::Type type, const std::string& first, const std::string& last);
  void read_row(Key key);
  void take_in(StoredTerm::Type type, const SqliteQuery& row);

  QueryCache& queries_;
  TermTable& terms_;
  std::array<Table, 3> tables_;
  /// Whether literals may stand for IRIs, or have their tag in their text.
  bool has_rif_iris_ = false, has_plain_literals_ = false;
  absl::node_hash_map<Key, Page> ids_;
  /// By term id. Once a term is looked up, all its keys are known.
  std::vector<Key> first_keys_;
  std::vector<bool> is_looked_up_;
  absl::flat_hash_map<TermId, RowKeys> other_keys_;
  absl::flat_hash_map<Key, Value> spellings_;
};

}  // namespace rasqal_ext::storage::sql
