#pragma once

#include <absl/container/flat_hash_map.h>

#include "plugin/storage/sql/hashed_connection.h"

namespace rasqal_ext::storage::sql {

/// The statements of the mysql and postgresql stores, in term ids. A key's text is fetched once in a request.
class HashedAccess : public SqlAccess {
 public:
  using Types = std::array<StoredTerm::Type, 3>;
  struct Term {
    TermId id = no_term;
    Value spelling;  ///< its `unusual_spelling`
  };

  /// The rows of a query. Their terms are fetched a batch at a time, as they are reached.
  class Rows {
   public:
    /// The first `keys` of its `columns` are terms.
    Rows(HashedAccess& access, const std::string& sql, std::size_t columns, std::size_t keys);
    /// Empty at the end.
    std::span<const Key> next();

   private:
    HashedAccess& access_;
    std::unique_ptr<HashedConnection::Cursor> cursor_;
    std::size_t columns_;
    /// For each column of terms, starting with the one that has had most of them.
    std::vector<Types> tables_to_try_;
    std::vector<Key> cells_;
    /// In cells: those that were given, and those whose terms are known.
    std::size_t given_ = 0, known_ = 0;
  };

  using SqlAccess::SqlAccess;

  void commit(const Delta& changes) override;
  std::unique_ptr<Scan> scan(TermId context, const Triple& pattern) override;
  std::vector<TermId> contexts() override;
  Triple widened(const Triple& pattern) const override;

  /// Of a key that Rows has given.
  const Term& term_of(Key key) const { return terms_by_key_.at(key); }
  void note_spelling(const Triple& triple, Key object) {
    stored_spellings_.note(triple, term_of(object).spelling);
  }
  /// SQL that tests a column for the term.
  std::string is_term(const std::string& column, TermId term);

 protected:
  HashedConnection& tables() const { return connection<HashedConnection>(); }
  /// In each spelling. A term that is missing has the key zero.
  std::vector<Keys> rows_of(const Quad& quad);

 private:
  class KeyScan;

  Key key_of(const StoredTerm& term) const;
  std::vector<Key> keys_of(TermId term);
  void fetch_terms(std::vector<Key> keys, Types& tables_to_try);

  absl::flat_hash_map<Key, Term> terms_by_key_{{0, {}}};
};

}  // namespace rasqal_ext::storage::sql
