// Redland's sqlite store, on Redland's own connection so that the application's transaction holds.
#include <absl/strings/str_cat.h>

#include <array>
#include <filesystem>

#include "plugin/redland/store_layouts.h"
#include "plugin/storage/sql/backend.h"
#include "plugin/storage/sql/sqlite_query.h"
#include "plugin/storage/sql/stored_term.h"

namespace rasqal_ext::storage::sql {
namespace {

constexpr const char* select_statements =
    "SELECT su.uri, sb.blank, p.uri, ou.uri, ob.blank, l.text, l.language, d.uri, c.uri, l.datatype,"
    " t.contextUri, t.rowid FROM triples t"
    " LEFT JOIN uris su ON su.id = t.subjectUri LEFT JOIN blanks sb ON sb.id = t.subjectBlank"
    " LEFT JOIN uris p ON p.id = t.predicateUri"
    " LEFT JOIN uris ou ON ou.id = t.objectUri LEFT JOIN blanks ob ON ob.id = t.objectBlank"
    " LEFT JOIN literals l ON l.id = t.objectLiteral LEFT JOIN uris d ON d.id = l.datatype"
    " LEFT JOIN uris c ON c.id = t.contextUri WHERE 1";
enum Column {
  SubjectIri,
  SubjectBlank,
  Predicate,
  ObjectIri,
  ObjectBlank,
  Text,
  Language,
  Datatype,
  Context,
  DatatypeKey,
  ContextKey,
  RowKey
};

/// Prepared statements by their text. One that is in use is taken out, since cursors nest.
class QueryCache {
 public:
  using Entry = std::multimap<std::string, SqliteQuery>::node_type;

  explicit QueryCache(sqlite3* database) : database_(database) {}
  Entry take(const std::string& sql) {
    const auto found = idle_.find(sql);
    return idle_.extract(found != idle_.end() ? found : idle_.emplace(sql, SqliteQuery(database_, sql)));
  }
  void give_back(Entry entry) noexcept {
    if (entry) entry.mapped().reset();
    idle_.insert(std::move(entry));
  }
  /// For a statement that is done with before the next call.
  SqliteQuery& operator[](const std::string& sql) {
    const auto found = idle_.find(sql);
    return (found != idle_.end() ? found : idle_.emplace(sql, SqliteQuery(database_, sql)))->second.reset();
  }

 private:
  sqlite3* database_;
  std::multimap<std::string, SqliteQuery> idle_;
};

class SqliteCursor final : public Cursor {
 public:
  SqliteCursor(QueryCache& queries, Spellings& spellings, Pattern pattern)
      : queries_(queries), spellings_(spellings), pattern_(std::move(pattern)) {
    if (!pattern_.object.is_bound()) {
      open(nullptr);
      return;
    }
    // One lookup of a text finds all its languages and datatypes.
    for (const StoredTerm& object : spellings.of(pattern_.object))
      objects_.insert({object.type, object.text});
  }
  ~SqliteCursor() override { queries_.give_back(std::move(query_)); }
  SqliteCursor(const SqliteCursor&) = delete;
  SqliteCursor& operator=(const SqliteCursor&) = delete;

  bool next(Statement& statement) override {
    while (!query_ || !query_.mapped().step()) {
      queries_.give_back(std::exchange(query_, {}));
      if (objects_.empty()) return false;
      open(&objects_.extract(objects_.begin()).value());
    }
    const SqliteQuery& row = query_.mapped();
    statement.subject = resource(SubjectIri, SubjectBlank);
    statement.predicate = resource(Predicate, Predicate);
    statement.context = row.is_null(ContextKey) ? Value() : resource(Context, Context);
    if (row.is_null(Datatype) != row.is_null(DatatypeKey)) fail("sqlite", damaged);
    statement.object =
        row.is_null(Text)
            ? ReadTerm{resource(ObjectIri, ObjectBlank)}
            : spellings_.read({StoredTerm::Literal, row.text(Text), row.text(Language), row.text(Datatype)});
    return true;
  }
  std::int64_t row_key() const { return query_.mapped().number(RowKey); }

 private:
  Value resource(Column iri, Column blank) const {
    const SqliteQuery& row = query_.mapped();
    if (!row.is_null(iri)) return Value::iri(row.text(iri));
    if (row.is_null(blank)) fail("sqlite", damaged);
    return Value::blank(row.text(blank));
  }

  void open(const StoredTerm* object) {
    constexpr const char* iri = " IN (SELECT id FROM uris WHERE uri = ?)";
    constexpr const char* blank = " IN (SELECT id FROM blanks WHERE blank = ?)";
    const auto& [subject, predicate, unused, context] = pattern_;
    std::string sql = select_statements;
    std::vector<std::string> parameters;
    const auto where = [&](const char* column, const char* test, std::string_view parameter) {
      absl::StrAppend(&sql, " AND ", column, test);
      parameters.emplace_back(parameter);
    };
    // Redland's one index starts with both columns of the subject.
    if (subject.is(Kind::Iri)) where("t.subjectBlank IS NULL AND t.subjectUri", iri, subject.text());
    if (subject.is(Kind::Blank)) where("t.subjectUri IS NULL AND t.subjectBlank", blank, subject.text());
    if (predicate.is_bound()) where("t.predicateUri", iri, predicate.text());
    if (object != nullptr && object->type == StoredTerm::Iri) where("t.objectUri", iri, object->text);
    if (object != nullptr && object->type == StoredTerm::Blank) where("t.objectBlank", blank, object->text);
    // The plus keeps SQLite from starting at the literals, which may have no index.
    if (object != nullptr && object->type == StoredTerm::Literal && subject.is_bound())
      where("+l.text", " = ?", object->text);
    if (object != nullptr && object->type == StoredTerm::Literal && !subject.is_bound())
      where("t.objectLiteral", " IN (SELECT id FROM literals WHERE text = ?)", object->text);
    if (context && context->is_bound()) where("t.contextUri", iri, context->text());
    if (context && !context->is_bound()) sql += " AND t.contextUri IS NULL";
    query_ = queries_.take(sql);
    for (int index = 0; const std::string& parameter : parameters) query_.mapped().bind(++index, parameter);
  }

  QueryCache& queries_;
  Spellings& spellings_;
  Pattern pattern_;
  std::set<StoredTerm> objects_;
  QueryCache::Entry query_;
};

class SqliteConnection final : public Connection {
 public:
  SqliteConnection(redland::SqliteStore& store, Spellings& spellings)
      : store_(store), spellings_(spellings), queries_(store.database) {}

  std::unique_ptr<Cursor> find(const Pattern& pattern) override {
    return std::make_unique<SqliteCursor>(queries_, spellings_, pattern);
  }

  std::vector<Value> contexts() override {
    std::vector<Value> names;
    SqliteQuery query(store_.database, "SELECT uri FROM uris WHERE id IN (SELECT contextUri FROM triples)");
    while (query.step()) names.push_back(Value::iri(query.text(0)));
    return names;
  }

  /// An unfinished statement holds the read lock, and lets the application begin and end transactions.
  void begin_reading() override {
    SqliteQuery lock(store_.database, "SELECT COUNT(*) FROM sqlite_master");
    lock.step();
    read_lock_ = std::move(lock);
  }
  void end_reading() noexcept override { read_lock_.reset(); }

  void begin_writing() override {
    is_nested_ = sqlite3_get_autocommit(store_.database) == 0;
    SqliteQuery begin(store_.database, is_nested_ ? "SAVEPOINT rasqal_ext" : "BEGIN IMMEDIATE");
    // The other writer is waiting for our readers, so waiting for it would be a deadlock.
    if (readers > 0 && begin.try_step() == SQLITE_BUSY) fail("sqlite", changed_since_read);
    if (readers == 0) begin.step();
    is_open_ = true;
  }

  void commit(const Delta& changes) override {
    for (const StatementGroup& group : changes.removed) remove(group);
    for (const StatementGroup& group : changes.added) add(group);
    SqliteQuery(store_.database, is_nested_ ? "RELEASE rasqal_ext" : "COMMIT").step();
    is_open_ = false;
  }

  void end_writing() noexcept override {
    if (!std::exchange(is_open_, false)) return;
    sqlite3_exec(store_.database, is_nested_ ? "ROLLBACK TO rasqal_ext; RELEASE rasqal_ext" : "ROLLBACK",
                 nullptr, nullptr, nullptr);
    // A full disk ends the application's transaction too, and Redland could never begin another.
    if (sqlite3_get_autocommit(store_.database) != 0) store_.in_transaction = 0;
  }

 private:
  void remove(const StatementGroup& group) {
    const std::set<StoredTerm> objects = StoredTerm::of(group.objects);
    SqliteCursor cursor(queries_, spellings_, {group.subject, group.predicate, {}, group.context});
    std::vector<std::int64_t> rows;
    for (Statement found; cursor.next(found);) {
      if (objects.contains(StoredTerm::of(found.object.term))) rows.push_back(cursor.row_key());
    }
    for (const std::int64_t row : rows) queries_["DELETE FROM triples WHERE rowid = ?"].bind(1, row).step();
  }

  void add(const StatementGroup& group) {
    const StoredTerm subject = StoredTerm::of(group.subject);
    const std::int64_t subject_key = key_of(subject);
    const std::int64_t predicate = key_of(StoredTerm::of(group.predicate));
    const std::int64_t context = group.context.is_bound() ? key_of(StoredTerm::of(group.context)) : 0;
    for (const Value& value : group.objects) {
      const StoredTerm object = StoredTerm::of(value);
      const std::int64_t object_key = key_of(object);
      SqliteQuery& insert = queries_
          ["INSERT INTO triples (subjectUri, subjectBlank, predicateUri, objectUri, objectBlank, "
           "objectLiteral,"
           " contextUri) VALUES (?, ?, ?, ?, ?, ?, ?)"];
      insert.bind(1 + subject.type, subject_key).bind(3, predicate).bind(4 + object.type, object_key);
      if (group.context.is_bound()) insert.bind(7, context);
      insert.step();
    }
  }

  /// Adds the term if it is new.
  std::int64_t key_of(const StoredTerm& term) {
    static const std::array<std::string, 3> selects{
        "SELECT MAX(id) FROM uris WHERE uri = ?", "SELECT MAX(id) FROM blanks WHERE blank = ?",
        "SELECT MAX(id) FROM literals WHERE text = ? AND language IS ? AND datatype IS ?"};
    static const std::array<std::string, 3> inserts{
        "INSERT INTO uris (uri) VALUES (?)", "INSERT INTO blanks (blank) VALUES (?)",
        "INSERT INTO literals (text, language, datatype) VALUES (?, ?, ?)"};
    const std::int64_t datatype = term.datatype.empty() ? 0 : key_of({StoredTerm::Iri, term.datatype});
    const auto run = [&](const std::string& sql) -> SqliteQuery& {
      SqliteQuery& query = queries_[sql].bind(1, term.text);
      if (!term.language.empty()) query.bind(2, term.language);
      if (!term.datatype.empty()) query.bind(3, datatype);
      query.step();
      return query;
    };
    SqliteQuery& select = run(selects[term.type]);
    const auto known = select.is_null(0) ? std::nullopt : std::optional(select.number(0));
    select.reset();
    if (known) return *known;
    run(inserts[term.type]);
    return sqlite3_last_insert_rowid(store_.database);
  }

  redland::SqliteStore& store_;
  Spellings& spellings_;
  QueryCache queries_;
  std::optional<SqliteQuery> read_lock_;
  bool is_nested_ = false;
  bool is_open_ = false;
};

/// Redland's tables and indexes. Without the last two, loading takes quadratic time.
constexpr std::array schema{
    "CREATE TABLE uris (id INTEGER PRIMARY KEY, uri TEXT)",
    "CREATE TABLE blanks (id INTEGER PRIMARY KEY, blank TEXT)",
    "CREATE TABLE literals (id INTEGER PRIMARY KEY, text TEXT, language TEXT, datatype INTEGER)",
    "CREATE TABLE triples (subjectUri INTEGER, subjectBlank INTEGER, predicateUri INTEGER, objectUri INTEGER,"
    " objectBlank INTEGER, objectLiteral INTEGER, contextUri INTEGER)",
    "CREATE INDEX spindex ON triples (subjectUri, subjectBlank, predicateUri)",
    "CREATE INDEX uriindex ON uris (uri)", "CREATE INDEX literal_text ON literals (text)",
    "CREATE INDEX blank_label ON blanks (blank)",
    // For stock Redland, whose lookups of a blank subject cannot use `spindex`.
    "CREATE INDEX blank_subject ON triples (subjectBlank, predicateUri) WHERE subjectBlank IS NOT NULL"};

std::unique_ptr<Connection> connect_sqlite(librdf_storage* storage, Spellings& spellings) {
  return std::make_unique<SqliteConnection>(redland::instance_of<redland::SqliteStore>(storage), spellings);
}

bool prepare_sqlite(StoreAddress& address, bool may_create) {
  // At Redland's own setting, a power cut can damage the file.
  if (!address.option("synchronous")) address.set_option("synchronous", "full");
  if (!may_create && !std::filesystem::exists(address.name())) return false;
  sqlite3* opened = nullptr;
  const int status = sqlite3_open(address.name().c_str(), &opened);
  const redland::Owned<sqlite3, sqlite3_close> database{opened};
  if (status != SQLITE_OK) fail("sqlite", "cannot open '" + address.name() + "': " + sqlite3_errmsg(opened));
  const auto exists = [&] { return SqliteQuery(opened, "SELECT 1 FROM sqlite_master").step(); };
  if (exists()) return true;
  if (!may_create) return false;
  SqliteQuery(opened, "BEGIN IMMEDIATE").step();
  if (exists()) return true;
  for (const char* sql : schema) SqliteQuery(opened, sql).step();
  SqliteQuery(opened, "COMMIT").step();
  return true;
}

const char* refusal(const Value& term, bool is_context) {
  return is_context && !term.is(Kind::Iri) ? "a blank node cannot name a graph there" : nullptr;
}

}  // namespace

const Backend sqlite{
    .connect = connect_sqlite, .prepare = prepare_sqlite, .refusal = refusal, .joins_transactions = true};

}  // namespace rasqal_ext::storage::sql
