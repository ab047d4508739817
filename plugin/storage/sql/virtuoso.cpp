// Redland's virtuoso store, on a connection of our own. A model is one graph of the server's, and the
// server's other graphs are its contexts.
#include <absl/strings/str_cat.h>

#include <algorithm>
#include <array>
#include <deque>

#include "plugin/redland/store_layouts.h"
#include "plugin/storage/sql/backend.h"
#include "plugin/storage/sql/odbc.h"
#include "plugin/storage/sql/statement_access.h"
#include "plugin/storage/sql/virtuoso_repair.h"
#include "plugin/storage/sql/virtuoso_terms.h"
#include "plugin/storage/waiting.h"

namespace rasqal_ext::storage::sql {
namespace {

using namespace virtuoso_terms;
using odbc::Query;
using Row = std::vector<std::string>;

constexpr const char* store = "virtuoso";
constexpr std::array<std::string_view, 3> servers_graphs{"http://www.openlinksw.com/schemas/virtrdf#",
                                                         "http://www.w3.org/ns/ldp#",
                                                         "http://localuriqaserver/sparql"};

/// The server keeps no old states, and locking the quads would stall the application's own calls. So
/// readers share a lock on one row that never changes, and a writer takes it alone.
constexpr const char* lock_row =
    "SELECT RDT_TWOBYTE FROM DB.DBA.RDF_DATATYPE TABLE OPTION (ISOLATION REPEATABLE READ)"
    " WHERE RDT_IID = iri_to_id('http://www.w3.org/2001/XMLSchema#NOTATION')";

constexpr const char* other_cells = ", id_to_iri(G), id_to_iri(S), id_to_iri(P)";

class VirtuosoCursor final : public Cursor {
 public:
  VirtuosoCursor(std::set<VirtuosoCursor*>& open, Query query, const std::string& model, bool is_named)
      : open_(open), query_(std::move(query)), model_(model), is_named_(is_named) {
    open_.insert(this);
  }
  ~VirtuosoCursor() override { open_.erase(this); }
  VirtuosoCursor(const VirtuosoCursor&) = delete;
  VirtuosoCursor& operator=(const VirtuosoCursor&) = delete;

  bool next(Statement& statement) override {
    if (ahead_.empty() && !read_ahead()) return false;
    statement = std::move(ahead_.front());
    ahead_.pop_front();
    return true;
  }

  /// False at the end.
  bool read_ahead() {
    if (query_ && !query_->fetch(row_)) query_.reset();
    if (!query_) return false;
    const Statement found{resource_named(row_[5]), resource_named(row_[6]), object_in(row_)};
    // The model's graph is the default graph, and also answers to its name.
    if (row_[4] == model_) ahead_.push_back(found);
    if (row_[4] != model_ || is_named_) ahead_.emplace_back(found).context = resource_named(row_[4]);
    return true;
  }

 private:
  std::set<VirtuosoCursor*>& open_;
  std::optional<Query> query_;
  const std::string& model_;
  bool is_named_;
  Row row_;
  std::deque<Statement> ahead_;
};

class VirtuosoConnection final : public StatementConnection {
 public:
  explicit VirtuosoConnection(const redland::VirtuosoStore& instance)
      : settings_(instance.connection_settings),
        model_(instance.model_name),
        connection_(settings_, false),
        lock_(settings_, false) {}

  bool is_broken() const override { return connection_.is_broken() || lock_.is_broken(); }

  std::unique_ptr<Cursor> find(const Pattern& pattern) override {
    std::string sql = absl::StrCat("SELECT ", object_cells, other_cells, " FROM DB.DBA.RDF_QUAD WHERE 1 = 1");
    Row parameters;
    bool is_possible = true;
    const auto where = [&](const char* column, const Value& resource) {
      absl::StrAppend(&sql, " AND ", column, " = iri_to_id(?, 0)");
      parameters.push_back(name_of(resource));
      is_possible = is_possible && refusal(resource, false) == nullptr && !resource.is_literal();
    };
    if (pattern.context && pattern.context->is_bound()) where("G", *pattern.context);
    if (pattern.context && !pattern.context->is_bound()) {
      sql += " AND G = iri_to_id(?, 0)";
      parameters.push_back(model_);
    }
    if (pattern.subject.is_bound()) where("S", pattern.subject);
    if (pattern.predicate.is_bound()) where("P", pattern.predicate);
    if (pattern.object.is_resource()) where("O", pattern.object);
    // Other literals may be held as values, which their text does not always find.
    if (!pattern.subject.is_bound() &&
        (pattern.object.is(Kind::String) || pattern.object.is(Kind::LangString))) {
      // A long text has its digest as its key.
      sql +=
          " AND O IN (SELECT rdf_box_from_ro_id(RO_ID) FROM DB.DBA.RDF_OBJ WHERE RO_VAL IN (?, mdigest5(?, "
          "1)))";
      const std::string text = pattern.object.lexical();
      parameters.insert(parameters.end(), {text.substr(0, 1000), text});
    }
    if (!is_possible) return nullptr;
    return std::make_unique<VirtuosoCursor>(cursors_, Query(connection_, sql, parameters), model_,
                                            !pattern.context || pattern.context->is_bound());
  }

  std::vector<Value> contexts() override {
    std::vector<Value> names;
    Query query(connection_, "SELECT id_to_iri(G) FROM (SELECT DISTINCT G FROM DB.DBA.RDF_QUAD) AS graphs");
    for (Row row; query.fetch(row);) {
      if (row[0] != model_ && std::ranges::count(servers_graphs, row[0]) == 0)
        names.push_back(resource_named(row[0]));
    }
    return names;
  }

  bool has_unlisted_context(const Value& name) override {
    return name.is(Kind::Iri) &&
           (name.text() == model_ || std::ranges::count(servers_graphs, name.text()) != 0);
  }

  void begin_reading() override {
    if (!is_writing) wait_for_lock(store, [&] { return try_lock(lock_row); });
  }
  void end_reading() noexcept override {
    if (!is_writing) unlock();
  }

  void begin_writing() override {
    const std::string sql = absl::StrCat(lock_row, " FOR UPDATE");
    if (readers == 0) wait_for_lock(store, [&] { return try_lock(sql); });
    commits_seen_ = commits();
    if (readers == 0) return;
    // The server refuses to turn a lock that others share into one of our own. Giving it up ends cursors.
    for (VirtuosoCursor* cursor : cursors_) {
      while (cursor->read_ahead()) continue;
    }
    unlock();
    try {
      wait_for_lock(store, [&] { return try_lock(sql); });
      if (commits() != commits_seen_) fail(store, changed_since_read);
    } catch (...) {
      end_writing();
      throw;
    }
  }

  void commit(const std::vector<StatementGroup>& removed, const std::vector<StatementGroup>& added) override {
    for (const StatementGroup& group : added) {
      for (const StoredTerm& object : StoredTerm::of(group.objects)) type_keys(object);
    }
    connection_.limits_statements = true;
    // In this order, since inserting 1.0 would bring back a 1 that the same transaction has deleted.
    for (const StatementGroup& group : added) add(group);
    for (const StatementGroup& group : removed) remove(group);
    Query(connection_, "SELECT sequence_next('rasqal-ext')").cell();
    commits_seen_ = commits();
    // Fails if the lock has been lost with its connection.
    Query(lock_, "SELECT 1").cell();
    connection_.commit();
  }

  void end_writing() noexcept override {
    unlock();
    connection_.limits_statements = false;
    autocommit_.reset();
    type_keys_.clear();
    if (readers == 0) return;
    // Open results go on only if no other writer has taken its turn.
    try {
      wait_for_lock(store, [&] { return try_lock(lock_row); });
      if (commits() == commits_seen_) return;
    } catch (const std::exception&) {
      unlock();
    }
    connection_.mark_broken(changed_since_read);
    unlock();
  }

 private:
  std::string graph(const Value& context) const { return context.is_bound() ? name_of(context) : model_; }
  /// A counter that every update raises.
  std::string commits() { return Query(connection_, "SELECT sequence_set('rasqal-ext', 0, 2)").cell(); }

  void unlock() noexcept {
    connection_.roll_back();
    lock_.roll_back();
  }

  bool try_lock(const std::string& sql) {
    Query query(lock_);
    const Query::Outcome outcome = query.try_run(sql, {}, 1);
    if (outcome == Query::Outcome::Refused) query.fail_with_error();
    if (outcome != Query::Outcome::Done) {
      lock_.roll_back();
      return false;
    }
    if (query.cell().empty())
      fail(store, "the server lacks the datatype xsd:NOTATION, whose row is its lock");
    return true;
  }

  /// The graph, subject and predicate, as parameters.
  Row start_of(const StatementGroup& group) const {
    if (group.context.is(Kind::Iri) && group.context.text() == model_)
      throw Failure("the virtuoso store holds its default graph as <" + model_ +
                    ">, so no update may name that graph");
    Row start{graph(group.context), name_of(group.subject), name_of(group.predicate)};
    if (std::ranges::count(servers_graphs, start[0]) != 0)
      throw Failure("<" + start[0] + "> is the virtuoso server's own graph, which no update may change");
    return start;
  }

  /// The objects that are stored, each with the bytes of its key.
  std::multimap<StoredTerm, std::string> objects_after(const Row& start) {
    std::multimap<StoredTerm, std::string> objects;
    Query query(connection_,
                absl::StrCat("SELECT ", object_cells, other_cells, ", ", key_cell, " FROM DB.DBA.RDF_QUAD",
                             where_start),
                start);
    for (Row row; query.fetch(row);) {
      if (std::equal(start.begin(), start.end(), row.begin() + 4))
        objects.emplace(StoredTerm::of(object_in(row).term), row[7]);
    }
    return objects;
  }

  void remove(const StatementGroup& group) {
    const Row start = start_of(group);
    const std::set<StoredTerm> unwanted = StoredTerm::of(group.objects);
    for (const auto& [object, key] : objects_after(start)) {
      if (unwanted.contains(object))
        Query(connection_,
              absl::StrCat("DELETE FROM DB.DBA.RDF_QUAD", where_start,
                           " AND O = deserialize(decode_base64(?))"),
              {start[0], start[1], start[2], key});
    }
    for (const auto& [object, key] : objects_after(start)) {
      if (unwanted.contains(object))
        fail(store, "the server did not remove " + to_turtle(object.read().term));
    }
  }

  /// The server turns literals into values where it can, which loses "+007" or "P1Y", and takes 1 and 1.0
  /// for one object. Those go in as text. All is read back, so nothing is stored wrongly.
  void add(const StatementGroup& group) {
    const Row start = start_of(group);
    const auto insert = [&](const std::string& object, const Row& parameters) {
      Row all = start;
      all.insert(all.end(), parameters.begin(), parameters.end());
      Query(connection_,
            "INSERT SOFT DB.DBA.RDF_QUAD (G, S, P, O) VALUES (iri_to_id(?), iri_to_id(?), iri_to_id(?), " +
                object + ")",
            all);
    };
    std::set<StoredTerm> missing = StoredTerm::of(group.objects);
    for (const bool values_allowed : {true, false}) {
      for (const StoredTerm& object : missing) {
        if (object.type != StoredTerm::Literal) {
          insert("iri_to_id(?)", {name_of(object.read().term)});
        } else if (const std::string& keys = type_keys(object); values_allowed && survives_as_value(object)) {
          insert(as_key(absl::StrCat("DB.DBA.RDF_OBJ_OF_LONG(", as_value, ")")),
                 {object.text, object.datatype});
        } else {
          insert(as_key("DB.DBA.RDF_OBJ_ADD(" + keys + ")"), {object.text});
        }
      }
      for (const auto& [object, key] : objects_after(start)) missing.erase(object);
      if (missing.empty()) return;
    }
    throw Failure(absl::StrCat("the virtuoso store cannot hold the statement ", to_turtle(group.subject), " ",
                               to_turtle(group.predicate), " ", to_turtle(missing.begin()->read().term))
                      .substr(0, 400));
  }

  /// The server remembers a new language or datatype even after a rollback has removed its row, and loses
  /// it at the next start. So they are made known outside the transaction.
  odbc::Connection& autocommit() {
    if (!autocommit_) autocommit_.emplace(settings_, true);
    return *autocommit_;
  }

  /// The arguments of RDF_OBJ_ADD, with a parameter for the text.
  const std::string& type_keys(const StoredTerm& literal) {
    std::string& keys = type_keys_[{literal.language, literal.datatype}];
    if (!keys.empty()) return keys;
    std::string language = "257", datatype = "257";  // none
    if (!literal.language.empty()) {
      language = Query(autocommit(), "SELECT DB.DBA.RDF_TWOBYTE_OF_LANGUAGE(?)", {literal.language}).cell();
      Query(autocommit(), "INSERT SOFT DB.DBA.RDF_LANGUAGE (RL_ID, RL_TWOBYTE) VALUES (?, " + language + ")",
            {literal.language});
    } else if (!literal.datatype.empty()) {
      datatype = Query(autocommit(), "SELECT DB.DBA.RDF_TWOBYTE_OF_DATATYPE(?)", {literal.datatype}).cell();
      if (Query(autocommit(), "SELECT 1 FROM DB.DBA.RDF_DATATYPE WHERE RDT_TWOBYTE = " + datatype)
              .cell()
              .empty())
        Query(autocommit(),
              "INSERT SOFT DB.DBA.RDF_DATATYPE (RDT_IID, RDT_QNAME, RDT_TWOBYTE) VALUES (iri_to_id(?), ?, " +
                  datatype + ")",
              {literal.datatype, literal.datatype});
    }
    return keys = datatype + ", ?, " + language;
  }

  bool survives_as_value(const StoredTerm& literal) {
    // As values, these break the order of the server's indexes.
    if (literal.datatype.empty() || literal.text.ends_with("INF") || literal.text == "NaN") return false;
    Query query(autocommit());
    Row row;
    return query.try_run(absl::StrCat("SELECT ", object_cells, " FROM (SELECT ", as_value, " AS O) AS probe"),
                         {literal.text, literal.datatype}, lock_wait_seconds) == Query::Outcome::Done &&
           query.fetch(row) && StoredTerm::of(object_in(row).term) == literal;
  }

  static constexpr const char* as_value = "__rdf_long_from_batch_params(4, ?, ?)";
  /// Decoding would drop zeros at the end.
  static constexpr const char* key_cell = "encode_base64(concat(serialize(O), '.'))";
  static constexpr const char* where_start =
      " WHERE G = iri_to_id(?, 0) AND S = iri_to_id(?, 0) AND P = iri_to_id(?, 0)";

  std::string settings_, model_;
  odbc::Connection connection_;
  /// Apart, because a commit frees its locks before all of its changes show.
  odbc::Connection lock_;
  std::optional<odbc::Connection> autocommit_;
  std::map<std::pair<std::string, std::string>, std::string> type_keys_;
  std::string commits_seen_;
  std::set<VirtuosoCursor*> cursors_;
};

std::unique_ptr<Connection> connect_virtuoso(librdf_storage* storage, Spellings& /*spellings*/) {
  return std::make_unique<VirtuosoConnection>(redland::instance_of<redland::VirtuosoStore>(storage));
}

}  // namespace

const Backend virtuoso{.connect = connect_virtuoso,
                       .access = new_access<StatementAccess>,
                       .refusal = refusal,
                       .repair = repair_virtuoso,
                       .shares_contexts = true,
                       .rewrites_literals = true};

}  // namespace rasqal_ext::storage::sql
