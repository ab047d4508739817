#include "plugin/storage/sql/sqlite/terms.h"

#include <absl/strings/str_cat.h>

#include "datatypes/vocabulary.h"
#include "plugin/storage/sql/connection.h"

namespace rasqal_ext::storage::sql {
namespace {

/// A table without an index is then read whole, so that a load takes linear time.
constexpr int most_scans = 8;
/// A page of rows is then read whole, at a fifth of the cost for each.
constexpr int most_fetches = 3;

struct Selects {
  const char *last_row, *all, *by_rows, *by_texts;
};

/// By StoredTerm::Type.
constexpr std::array<Selects, 3> selects{{
    {"SELECT MAX(id) FROM uris", "SELECT id, uri FROM uris",
     "SELECT id, uri FROM uris WHERE id BETWEEN ? AND ?",
     "SELECT id, uri FROM uris WHERE uri BETWEEN ? AND ?"},
    {"SELECT MAX(id) FROM blanks", "SELECT id, blank FROM blanks",
     "SELECT id, blank FROM blanks WHERE id BETWEEN ? AND ?",
     "SELECT id, blank FROM blanks WHERE blank BETWEEN ? AND ?"},
    {"SELECT MAX(id) FROM literals", "SELECT * FROM literals",
     "SELECT * FROM literals WHERE id BETWEEN ? AND ?", "SELECT * FROM literals WHERE text BETWEEN ? AND ?"},
}};
enum Column { Row, Text, Language, Datatype };

}  // namespace

void SqliteTerms::begin(const SqliteSchema& schema) {
  fetch_all();
  ids_.clear();
  first_keys_.clear();
  is_looked_up_.clear();
  other_keys_.clear();
  spellings_.clear();
  using enum SqliteSchema::Index;
  constexpr std::array unique{UniqueIris, UniqueBlanks, UniqueLiterals}, plain{Iris, Blanks, Literals};
  for (const StoredTerm::Type type : StoredTerm::types) {
    const QueryCache::Loan last = queries_[selects[type].last_row];
    last->step();
    tables_[type] = {.last_row = last->number(0),
                     .is_indexed = schema.has(unique[type]) || schema.has(plain[type]),
                     // A term that has an id already could get a second.
                     .defers_texts = schema.has(unique[type]) && terms_.end() == 1,
                     .is_read = last->is_null(0)};
  }
  has_rif_iris_ = has_iri(ns::rif("iri"));
  has_plain_literals_ = has_iri(ns::rdf("PlainLiteral")) || has_iri(ns::rdf("text"));
  if (has_rif_iris_) tables_[StoredTerm::Iri].defers_texts = false;
  bool& defers_literals = tables_[StoredTerm::Literal].defers_texts;
  defers_literals =
      defers_literals && schema.has(UnusualLiterals) && !has_rif_iris_ && !has_plain_literals_ &&
      !has_iri(ns::xsd("string")) && !has_iri("") &&
      !queries_[absl::StrCat("SELECT 1 FROM literals WHERE ", SqliteSchema::has_unusual_tag)]->step();
}

void SqliteTerms::fetch_all() {
  for (TermId term = 1; term < terms_.end(); ++term) {
    if (!terms_[term].is_bound()) fetch(term);
  }
  for (Table& table : tables_) table.defers_texts = false;
}

bool SqliteTerms::has_iri(const std::string& iri) {
  return queries_[selects[StoredTerm::Iri].by_texts]->bind(1, iri).bind(2, iri).step();
}

void SqliteTerms::add_key(TermId term, Key key) {
  if (term >= first_keys_.size()) first_keys_.resize(2 * std::size_t{term});
  if (first_keys_[term] == 0) {
    first_keys_[term] = key;
  } else {
    other_keys_[term].push_back(key);
  }
  id_cell(key) = term;
  if (tables_[type_of(key)].defers_texts) set_looked_up(term);
}

void SqliteTerms::set_looked_up(TermId term) {
  if (term >= is_looked_up_.size()) is_looked_up_.resize(2 * std::size_t{term});
  is_looked_up_[term] = true;
}

TermId SqliteTerms::id_of(Key key) {
  const TermId& term = id_cell(key);
  if (term == no_term) tables_[type_of(key)].defers_texts ? add_key(terms_.reserve(), key) : read_row(key);
  return term;
}

SqliteTerms::RowKeys SqliteTerms::keys_of(TermId term) {
  if (!is_looked_up(term)) {
    look_up(terms_[term]);
    set_looked_up(term);
  }
  if (!has_key(term)) return {};
  const auto others = other_keys_.find(term);
  RowKeys keys = others != other_keys_.end() ? others->second : RowKeys();
  keys.push_back(first_keys_[term]);
  return keys;
}

Value SqliteTerms::spelling_of(Key key) const {
  const auto found = spellings_.find(key);
  return found != spellings_.end() ? found->second : Value();
}

TermId SqliteTerms::find(const Value& term, std::size_t hash) {
  // Its row may have an id without a text.
  const Table& table = tables_[StoredTerm::type_of(term)];
  if (!table.defers_texts || table.is_read) return terms_.add(term, hash);
  look_up(term);
  const TermId known = terms_.find(term, hash);
  const TermId id = known != no_term ? known : terms_.add(term, hash);
  set_looked_up(id);
  return id;
}

/// Reads the rows that may stand for the term.
void SqliteTerms::look_up(const Value& term) {
  const StoredTerm::Type type = StoredTerm::type_of(term);
  if (tables_[type].is_read && !has_rif_iris_) return;
  const std::string text = term.is_resource() ? std::string(term.text()) : term.lexical();
  read_texts_between(type, text, text);
  if (has_rif_iris_ && term.is(Kind::Iri)) read_texts_between(StoredTerm::Literal, text, text);
  if (has_plain_literals_ && term.is_text()) read_texts_between(type, text + "@", text + "@~");
}

void SqliteTerms::read_texts_between(StoredTerm::Type type, const std::string& first,
                                     const std::string& last) {
  Table& table = tables_[type];
  if (table.is_read) return;
  const bool reads_all = !table.is_indexed && ++table.scans > most_scans;
  const QueryCache::Loan rows = queries_[reads_all ? selects[type].all : selects[type].by_texts];
  if (!reads_all) rows->bind(1, first).bind(2, last);
  while (rows->step()) take_in(type, *rows);
  table.is_read = reads_all;
}

void SqliteTerms::read_row(Key key) {
  const StoredTerm::Type type = type_of(key);
  Page& page = ids_[key / Page::size];
  const bool reads_page = ++page.fetches[type] > most_fetches;
  const Key first = reads_page ? key - key % Page::size : key,
            last = reads_page ? first + Page::size - 1 : key;
  const QueryCache::Loan rows = queries_[selects[type].by_rows];
  for (rows->bind(1, row_of(first)).bind(2, row_of(last)); rows->step();) take_in(type, *rows);
  if (!terms_[id_cell(key)].is_bound()) fail("sqlite", damaged);
}

void SqliteTerms::take_in(StoredTerm::Type type, const SqliteQuery& row) {
  const Key key = key_of(type, row.number(Row));
  const TermId reserved = id_cell(key);
  if (is_later(key) || terms_[reserved].is_bound()) return;
  if (row.is_null(Text)) fail("sqlite", damaged);
  StoredTerm stored{type, row.text(Text)};
  if (type == StoredTerm::Literal) {
    stored.language = row.text(Language);
    if (!row.is_null(Datatype)) {
      const TermId datatype = id_of(key_of(StoredTerm::Iri, row.number(Datatype)));
      if (!terms_[datatype].is_bound()) fetch(datatype);
      stored.datatype = terms_[datatype].text();
    }
  }
  auto [term, spelling] = stored.read();
  if (spelling.is_bound()) spellings_[key] = std::move(spelling);
  const std::size_t hash = term_hash(term);
  if (reserved != no_term) {
    terms_.define(reserved, std::move(term), hash);
  } else {
    const TermId known = terms_.find(term, hash);
    add_key(known != no_term ? known : terms_.add(std::move(term), hash), key);
  }
}

}  // namespace rasqal_ext::storage::sql
