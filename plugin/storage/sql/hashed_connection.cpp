#include "plugin/storage/sql/hashed_connection.h"

#include <absl/strings/str_cat.h>
#include <absl/strings/str_join.h>

#include <algorithm>
#include <charconv>

namespace rasqal_ext::storage::sql {
namespace {

constexpr std::size_t rows_per_batch = 500;
/// Far below what a server accepts in one statement.
constexpr std::size_t bytes_per_batch = 256 << 10;

/// All rows are read at once, which leaves the connection free.
class ReadRows final : public HashedConnection::Cursor {
 public:
  std::vector<Key> fetch() override { return std::exchange(cells, {}); }

  std::vector<Key> cells;
};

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

std::uint64_t HashedConnection::number_in(std::string_view cell) {
  std::uint64_t number = 0;
  std::from_chars(cell.begin(), cell.end(), number);
  return number;
}

HashedConnection::HashedConnection(const Dialect& dialect, std::uint64_t model, Spellings& spellings)
    : dialect_(dialect), model_(model), table_(absl::StrCat("Statements", model)), spellings_(spellings) {}

std::string HashedConnection::run(const std::string& sql, std::span<const std::string> parameters) {
  std::string cell;
  run(sql, parameters, [&](Row row) { cell = row[0]; });
  return cell;
}

std::unique_ptr<HashedConnection::Cursor> HashedConnection::select(const std::string& sql) {
  auto rows = std::make_unique<ReadRows>();
  run(sql, {}, [&](Row row) {
    for (const std::string_view cell : row) rows->cells.push_back(number_in(cell));
  });
  return rows;
}

void HashedConnection::read_terms(StoredTerm::Type type, std::span<const Key> keys,
                                  absl::FunctionRef<void(Key, StoredTerm&)> sink) {
  constexpr std::array selects{"SELECT ID, URI, '', '' FROM Resources", "SELECT ID, Name, '', '' FROM Bnodes",
                               "SELECT ID, Value, Language, Datatype FROM Literals"};
  run(absl::StrCat(selects[type], " WHERE ID ", dialect_.before_keys, absl::StrJoin(keys, ","),
                   dialect_.after_keys),
      {}, [&](Row row) {
        StoredTerm term{type, std::string(row[1]), std::string(row[2]), std::string(row[3])};
        sink(number_in(row[0]), term);
      });
}

std::string HashedConnection::checksum() {
  return run(absl::StrCat("SELECT SUM(", dialect_.row_hash, ") FROM ", table_, " AS s"));
}

void HashedConnection::store_terms(const RowChanges& changes) {
  const auto& terms = changes.terms;
  const std::array targets{"Resources (ID, URI)", "Bnodes (ID, Name)",
                           "Literals (ID, Value, Language, Datatype)"};
  const std::array text_columns{"URI", "Name", "Value"};
  for (const StoredTerm::Type type : StoredTerm::types) {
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

void HashedConnection::insert_statements(std::span<const Keys> rows) {
  run_with_rows(absl::StrCat("INSERT INTO ", table_, " (", columns, ") VALUES "), rows);
}

void HashedConnection::apply(const RowChanges& changes) {
  store_terms(changes);
  run_with_rows(absl::StrCat("DELETE FROM ", table_, " WHERE (", columns, ") IN (", dialect_.before_rows),
                changes.removed, ")");
  insert_statements(changes.added);
}

}  // namespace rasqal_ext::storage::sql
