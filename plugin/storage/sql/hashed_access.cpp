#include "plugin/storage/sql/hashed_access.h"

#include <absl/strings/str_cat.h>
#include <absl/strings/str_join.h>

#include <algorithm>
#include <iterator>

#include "datatypes/limits/current_query.h"
#include "datatypes/sorting.h"

namespace rasqal_ext::storage::sql {
namespace {

constexpr std::size_t rows_per_fetch_of_terms = 2048;

}  // namespace

HashedAccess::Rows::Rows(HashedAccess& access, const std::string& sql, std::size_t columns, std::size_t keys)
    : access_(access),
      cursor_(access.tables().select(sql)),
      columns_(columns),
      tables_to_try_(keys, {StoredTerm::Iri, StoredTerm::Literal, StoredTerm::Blank}) {}

std::span<const Key> HashedAccess::Rows::next() {
  current_budget().tick(16);
  if (given_ == cells_.size()) {
    cells_ = cursor_->fetch();
    given_ = known_ = 0;
    if (cells_.empty()) return {};
  }
  if (given_ == known_) {
    known_ = std::min(cells_.size(), known_ + rows_per_fetch_of_terms * columns_);
    for (std::size_t column = 0; column < tables_to_try_.size(); ++column) {
      std::vector<Key> missing;
      for (std::size_t cell = given_ + column; cell < known_; cell += columns_) {
        if (!access_.terms_by_key_.contains(cells_[cell])) missing.push_back(cells_[cell]);
      }
      access_.fetch_terms(std::move(missing), tables_to_try_[column]);
    }
  }
  return std::span(cells_).subspan(std::exchange(given_, given_ + columns_), columns_);
}

class HashedAccess::KeyScan final : public Scan {
 public:
  KeyScan(HashedAccess& access, const std::string& sql) : access_(access), rows_(access, sql, 4, 4) {}

  bool read(std::vector<Quad>& quads, std::size_t most) override {
    for (; most != 0; --most) {
      const std::span<const Key> row = rows_.next();
      if (row.empty()) return false;
      const auto id = [&](std::size_t column) { return access_.term_of(row[column]).id; };
      const Triple triple{id(0), id(1), id(2)};
      if (std::ranges::count(triple, no_term) != 0) fail(access_.type(), damaged);
      access_.note_spelling(triple, row[2]);
      quads.push_back({triple, id(3)});
    }
    return true;
  }

 private:
  HashedAccess& access_;
  Rows rows_;
};

Key HashedAccess::key_of(const StoredTerm& term) const {
  if (term.odd_key != 0) return term.odd_key;
  if (term.type != StoredTerm::Literal)
    return hashed_key(world_, (term.type == StoredTerm::Iri ? "R" : "B") + term.text);
  return hashed_key(world_, absl::StrCat("L", term.text, "<", term.language, ">", term.datatype));
}

std::vector<Key> HashedAccess::keys_of(TermId term) {
  if (term == no_context) return {0};
  std::vector<Key> keys;
  for (const StoredTerm& spelling : tables().spellings().of(terms_[term])) {
    keys.push_back(key_of(spelling));
    if (spelling.type != StoredTerm::Literal) terms_by_key_.try_emplace(keys.back(), Term{term});
  }
  return keys;
}

std::string HashedAccess::is_term(const std::string& column, TermId term) {
  return absl::StrCat(column, " IN (", absl::StrJoin(keys_of(term), ","), ")");
}

void HashedAccess::fetch_terms(std::vector<Key> keys, Types& tables_to_try) {
  sort_without_repeats(keys);
  // The tables' collations may differ, so a union of their texts could be refused.
  for (StoredTerm::Type& type : tables_to_try) {
    if (keys.empty()) return;
    tables().read_terms(type, keys, [&](Key key, StoredTerm& stored) {
      // MySQL may have put question marks in a text that stock Redland stored.
      if (key != key_of(stored)) stored.odd_key = key;
      const auto [term, spelling] = tables().spellings().read(stored);
      terms_by_key_[key] = {terms_.intern(term), spelling};
    });
    const std::size_t found = std::erase_if(keys, [&](Key key) { return terms_by_key_.contains(key); });
    if (found > keys.size()) std::swap(type, tables_to_try.front());
  }
  if (!keys.empty()) fail(type_, damaged);
}

std::unique_ptr<ModelReader::Scan> HashedAccess::scan(TermId context, const Triple& pattern) {
  std::string sql =
      absl::StrCat("SELECT ", HashedConnection::columns, " FROM ", tables().table(), " WHERE TRUE");
  for (std::size_t position = 0; position < pattern.size(); ++position) {
    if (pattern[position] != no_term)
      absl::StrAppend(&sql, " AND ", is_term(HashedConnection::column_names[position], pattern[position]));
  }
  if (context != every_context) absl::StrAppend(&sql, " AND ", is_term("Context", context));
  return std::make_unique<KeyScan>(*this, sql);
}

/// Reading the objects finds one in any spelling, even an IRI that is stored as a rif:iri.
Triple HashedAccess::widened(const Triple& pattern) const {
  return {pattern[0], pattern[1], pattern[0] != no_term && pattern[1] != no_term ? no_term : pattern[2]};
}

std::vector<TermId> HashedAccess::contexts() {
  Rows rows(*this, "SELECT DISTINCT Context FROM " + tables().table() + " WHERE Context > 0", 1, 1);
  std::vector<TermId> names;
  for (std::span<const Key> row; !(row = rows.next()).empty();) names.push_back(term_of(row[0]).id);
  sort_without_repeats(names);
  return names;
}

std::vector<Keys> HashedAccess::rows_of(const Quad& quad) {
  current_budget().tick(64);
  const auto& [triple, context] = quad;
  std::vector<Keys> rows{Keys{}};
  for (std::size_t position = 0; const TermId term : {triple[0], triple[1], triple[2], context}) {
    const std::vector<Keys> partial = std::exchange(rows, {});
    for (const Key key : keys_of(term)) {
      for (const Keys& row : partial) rows.emplace_back(row)[position] = key;
    }
    ++position;
  }
  return rows;
}

void HashedAccess::commit(const Delta& changes) {
  HashedConnection::RowChanges rows;
  for (const Quad& quad : changes.removed) std::ranges::copy(rows_of(quad), std::back_inserter(rows.removed));
  std::vector<Key> keys(terms_.end());
  const auto key = [&](TermId id) {
    if (id == no_context || keys[id] != 0) return keys[id];
    current_budget().tick(16);
    const StoredTerm term = StoredTerm::of(terms_[id]);
    keys[id] = key_of(term);
    rows.terms[term.type].emplace_back(keys[id], &terms_[id]);
    return keys[id];
  };
  rows.added.reserve(changes.added.size());
  for (const auto& [triple, context] : changes.added)
    rows.added.push_back({key(triple[0]), key(triple[1]), key(triple[2]), key(context)});
  // In the order of their keys, so that the writers of two models cannot deadlock.
  for (auto& terms : rows.terms) std::ranges::sort(terms);
  tables().commit(rows);
}

}  // namespace rasqal_ext::storage::sql
