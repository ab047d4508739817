#include "plugin/storage/sql/hashed_connection.h"

#include <absl/strings/str_cat.h>
#include <absl/strings/str_join.h>

#include <algorithm>
#include <charconv>

#include "datatypes/limits/current_query.h"

namespace rasqal_ext::storage::sql {
namespace {

constexpr std::size_t rows_per_batch = 500;
/// Far below what a server accepts in one statement.
constexpr std::size_t bytes_per_batch = 256 << 10;

std::uint64_t number_in(std::string_view cell) {
  std::uint64_t number = 0;
  std::from_chars(cell.begin(), cell.end(), number);
  return number;
}

}  // namespace

ServerAddress server_of(const StoreAddress& address, const char* default_port) {
  if (address.name().find_first_of("'\\") != std::string::npos)
    fail(address.type(), "its name may have no apostrophe or backslash");
  const auto user = address.option("user"), password = address.option("password");
  if (!user || !password) fail(address.type(), "it needs the options user and password");
  return {address.option("host").value_or("localhost"), address.option("port").value_or(default_port),
          address.option("database").value_or(address.option("dbname").value_or(*user)), *user, *password};
}

const char* hashed_refusal(const Value& term, bool /*is_context*/) {
  // Its key would be that of another literal.
  return term.is(Kind::Opaque) && term.datatype_iri().find('>') != std::string_view::npos
             ? "its datatype has a >"
             : nullptr;
}

std::uint64_t hashed_key(librdf_world* world, std::string_view text) {
  const redland::Owned<librdf_digest, librdf_free_digest> md5{redland::made(librdf_new_digest(world, "MD5"))};
  librdf_digest_init(md5.get());
  librdf_digest_update(md5.get(), redland::counted_bytes(text), text.size());
  librdf_digest_final(md5.get());
  const auto* digest = static_cast<const unsigned char*>(librdf_digest_get_digest(md5.get()));
  std::uint64_t key = 0;
  for (int byte = 7; byte >= 0; --byte) key = key << 8 | digest[byte];
  return key;
}

/// All keys are read at once, which leaves the connection free. Terms are fetched as they are reached.
class HashedConnection::KeyCursor final : public Cursor {
 public:
  KeyCursor(HashedConnection& tables, std::vector<Keys> rows, Terms known)
      : tables_(tables), rows_(std::move(rows)), known_(std::move(known)) {}

  bool next(Statement& statement) override {
    if (next_ == rows_.size()) return false;
    if (next_ % rows_per_batch == 0) {
      terms_ = known_;
      for (const Keys& row :
           std::span(rows_).subspan(next_, std::min(rows_per_batch, rows_.size() - next_))) {
        for (const std::uint64_t key : row) terms_.try_emplace(key);
      }
      tables_.fetch_terms(terms_);
    }
    const auto& [subject, predicate, object, context] = rows_[next_++];
    statement = {terms_[subject].term, terms_[predicate].term, terms_[object], terms_[context].term};
    return true;
  }

 private:
  HashedConnection& tables_;
  std::vector<Keys> rows_;
  std::size_t next_ = 0;
  Terms known_, terms_;
};

HashedConnection::HashedConnection(const Dialect& dialect, librdf_world* world, std::uint64_t model,
                                   Spellings& spellings)
    : dialect_(dialect),
      world_(world),
      model_(model),
      table_(absl::StrCat("Statements", model)),
      spellings_(spellings) {}

std::string HashedConnection::run(const std::string& sql, std::span<const std::string> parameters) {
  std::string cell;
  run(sql, parameters, [&](Row row) { cell = row[0]; });
  return cell;
}

std::uint64_t HashedConnection::key_of(const StoredTerm& term) const {
  if (term.odd_key != 0) return term.odd_key;
  if (term.type != StoredTerm::Literal)
    return hashed_key(world_, (term.type == StoredTerm::Iri ? "R" : "B") + term.text);
  return hashed_key(world_, absl::StrCat("L", term.text, "<", term.language, ">", term.datatype));
}

std::vector<std::uint64_t> HashedConnection::keys_of(const Value& term) const {
  if (!term.is_bound()) return {0};
  std::vector<std::uint64_t> keys;
  for (const StoredTerm& spelling : spellings_.of(term)) keys.push_back(key_of(spelling));
  return keys;
}

/// Fills in the unbound ones.
void HashedConnection::fetch_terms(Terms& terms) {
  const auto is_missing = [](const auto& entry) { return entry.first != 0 && !entry.second.term.is_bound(); };
  std::string keys;
  for (const auto& entry : terms) {
    if (is_missing(entry)) absl::StrAppend(&keys, keys.empty() ? "" : ",", entry.first);
  }
  if (keys.empty()) return;
  const std::string wanted = " WHERE ID IN (" + keys + ")";
  // The tables' collations may differ, so a union of their texts could be refused.
  const std::array selects{"SELECT ID, URI, '', '' FROM Resources", "SELECT ID, Name, '', '' FROM Bnodes",
                           "SELECT ID, Value, Language, Datatype FROM Literals"};
  for (const StoredTerm::Type type : {StoredTerm::Iri, StoredTerm::Literal, StoredTerm::Blank}) {
    run(selects[type] + wanted, {}, [&](Row row) {
      StoredTerm term{type, std::string(row[1]), std::string(row[2]), std::string(row[3])};
      const std::uint64_t key = number_in(row[0]);
      // MySQL may have put question marks in a text that stock Redland stored.
      if (key != key_of(term)) term.odd_key = key;
      terms[key] = spellings_.read(term);
    });
    if (std::ranges::none_of(terms, is_missing)) return;
  }
  fail(dialect_.store, damaged);
}

std::unique_ptr<Cursor> HashedConnection::find(const Pattern& pattern) {
  std::string sql = absl::StrCat("SELECT ", columns, " FROM ", table_, " WHERE TRUE");
  Terms known;
  const auto where = [&](const char* column, const Value& term) {
    std::vector<std::uint64_t> keys;
    if (!term.is_bound()) keys.push_back(0);
    for (const StoredTerm& spelling : term.is_bound() ? spellings_.of(term) : std::set<StoredTerm>())
      known[keys.emplace_back(key_of(spelling))] = spelling.read();
    absl::StrAppend(&sql, " AND ", column, " IN (", absl::StrJoin(keys, ","), ")");
  };
  if (pattern.subject.is_bound()) where("Subject", pattern.subject);
  if (pattern.predicate.is_bound()) where("Predicate", pattern.predicate);
  if (pattern.object.is_bound()) where("Object", pattern.object);
  if (pattern.context) where("Context", *pattern.context);
  std::vector<Keys> rows;
  run(sql, {}, [&](Row row) {
    rows.push_back({number_in(row[0]), number_in(row[1]), number_in(row[2]), number_in(row[3])});
  });
  return std::make_unique<KeyCursor>(*this, std::move(rows), std::move(known));
}

std::vector<Value> HashedConnection::contexts() {
  std::vector<Keys> rows;
  run("SELECT DISTINCT Context FROM " + table_ + " WHERE Context <> 0", {},
      [&](Row row) { rows.push_back({0, 0, 0, number_in(row[0])}); });
  KeyCursor cursor(*this, std::move(rows), {});
  std::vector<Value> names;
  for (Statement found; cursor.next(found);) names.push_back(found.context);
  return names;
}

std::string HashedConnection::checksum() {
  return run(absl::StrCat("SELECT SUM(", dialect_.row_hash, ") FROM ", table_, " AS s"));
}

std::vector<HashedConnection::Keys> HashedConnection::store_terms(const std::vector<StatementGroup>& added) {
  // In the order of their keys, so that the writers of two models cannot deadlock.
  std::array<std::map<std::uint64_t, const Value*>, 3> terms;
  const auto noted = [&](const Value& term) -> std::uint64_t {
    current_budget().tick(16);
    if (!term.is_bound()) return 0;
    const StoredTerm stored = StoredTerm::of(term);
    return terms[stored.type].emplace(key_of(stored), &term).first->first;
  };
  std::vector<Keys> rows;
  for (const StatementGroup& group : added) {
    Keys row{noted(group.subject), noted(group.predicate), 0, noted(group.context)};
    for (const Value& object : group.objects) {
      row[2] = noted(object);
      rows.push_back(row);
    }
  }
  const std::array targets{"Resources (ID, URI)", "Bnodes (ID, Name)",
                           "Literals (ID, Value, Language, Datatype)"};
  const std::array text_columns{"URI", "Name", "Value"};
  for (const StoredTerm::Type type : {StoredTerm::Iri, StoredTerm::Blank, StoredTerm::Literal}) {
    for (auto next = terms[type].begin(); next != terms[type].end();) {
      std::vector<std::string> values, parameters;
      for (std::size_t bytes = 0;
           next != terms[type].end() && values.size() < rows_per_batch && bytes < bytes_per_batch; ++next) {
        const StoredTerm term = StoredTerm::of(*next->second);
        bytes += term.text.size() + term.datatype.size();
        values.push_back(absl::StrCat("(", next->first, type == StoredTerm::Literal ? ", ?, ?, ?)" : ", ?)"));
        parameters.push_back(term.text);
        if (type == StoredTerm::Literal) parameters.insert(parameters.end(), {term.language, term.datatype});
      }
      run(absl::StrCat("INSERT INTO ", targets[type], " VALUES ", absl::StrJoin(values, ","),
                       dialect_.if_key_is_taken(text_columns[type])),
          parameters);
    }
  }
  return rows;
}

std::vector<HashedConnection::Keys> HashedConnection::rows_to_delete(
    const std::vector<StatementGroup>& removed) {
  std::vector<Keys> rows;
  for (const StatementGroup& group : removed) {
    std::vector<Keys> spelled{Keys{}};
    const auto spell = [](const std::vector<Keys>& partial, std::size_t position,
                          const std::vector<std::uint64_t>& keys, std::vector<Keys>& into) {
      for (Keys row : partial) {
        for (const std::uint64_t key : keys) {
          row[position] = key;
          into.push_back(row);
        }
      }
    };
    spell(std::exchange(spelled, {}), 0, keys_of(group.subject), spelled);
    spell(std::exchange(spelled, {}), 1, keys_of(group.predicate), spelled);
    spell(std::exchange(spelled, {}), 3, keys_of(group.context), spelled);
    for (const Value& object : group.objects) {
      current_budget().tick(16);
      spell(spelled, 2, keys_of(object), rows);
    }
  }
  return rows;
}

void HashedConnection::run_with_rows(const std::string& before, std::span<const Keys> rows,
                                     const char* after) {
  const auto write = [](std::string* sql, const Keys& row) {
    absl::StrAppend(sql, "(", absl::StrJoin(row, ","), ")");
  };
  while (!rows.empty()) {
    const std::span<const Keys> batch = rows.first(std::min(rows.size(), rows_per_batch));
    run(before + absl::StrJoin(batch, ",", write) + after);
    rows = rows.subspan(batch.size());
  }
}

void HashedConnection::apply(const std::vector<StatementGroup>& removed,
                             const std::vector<StatementGroup>& added) {
  const std::vector<Keys> rows = store_terms(added);
  run_with_rows(absl::StrCat("DELETE FROM ", table_, " WHERE (", columns, ") IN (", dialect_.before_rows),
                rows_to_delete(removed), ")");
  run_with_rows(absl::StrCat("INSERT INTO ", table_, " (", columns, ") VALUES "), rows);
}

}  // namespace rasqal_ext::storage::sql
