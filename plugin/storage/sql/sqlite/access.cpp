#include "plugin/storage/sql/sqlite/access.h"

#include <absl/strings/str_cat.h>

#include <algorithm>

#include "datatypes/sorting.h"
#include "plugin/redland/terms.h"
#include "plugin/storage/sql/sqlite/connection.h"
#include "plugin/storage/sql/sqlite/insertion.h"

namespace rasqal_ext::storage::sql {
namespace {

/// An update that doubles a store, and has at least so many statements, builds its indexes afterwards.
constexpr std::int64_t fewest_to_index = 10'000;

/// The keys, as SqliteTerms::key_of makes them, and the row's id.
constexpr const char* select_keys =
    "SELECT ifnull(subjectUri * 4 + 1, subjectBlank * 4 + 2), predicateUri * 4 + 1,"
    " coalesce(objectUri * 4 + 1, objectBlank * 4 + 2, objectLiteral * 4 + 3), contextUri * 4 + 1, rowid"
    " FROM triples";

/// Those of the pattern are not read.
Keys keys_in(const SqliteQuery& row, Keys pattern = {}) {
  for (int column = 0; Key& key : pattern) {
    if (key == 0) key = static_cast<Key>(row.number(column));
    ++column;
  }
  return pattern;
}

/// The position whose index finds the fewest rows, as a rule; 4 for a pattern without terms.
std::size_t leading_position(const Keys& pattern) {
  for (const std::size_t position : {0U, 2U, 1U, 3U}) {
    if (pattern[position] != 0) return position;
  }
  return pattern.size();
}

/// Its parameters are the rows of the pattern's terms.
std::string where(const Keys& pattern) {
  constexpr std::array<std::array<const char*, 3>, 4> columns{{{"subjectUri", "subjectBlank"},
                                                               {"predicateUri"},
                                                               {"objectUri", "objectBlank", "objectLiteral"},
                                                               {"contextUri"}}};
  std::string sql = " WHERE 1";
  for (std::size_t position = 0; position < pattern.size(); ++position) {
    if (pattern[position] == 0) continue;
    const StoredTerm::Type type = SqliteTerms::type_of(pattern[position]);
    const char* column = columns[position][type];
    absl::StrAppend(&sql, " AND ", column, " = ?");
    if (position == 0) {
      // Redland's one index starts with both columns of the subject.
      absl::StrAppend(&sql, " AND ", columns[0][type == StoredTerm::Iri ? 1 : 0], " IS NULL");
    } else if (position == leading_position(pattern)) {
      absl::StrAppend(&sql, " AND ", column, " >= 0");
    }
  }
  return sql;
}

void bind_rows(SqliteQuery& query, const Keys& pattern) {
  for (int parameter = 0; const Key key : pattern) {
    if (key != 0) query.bind(++parameter, SqliteTerms::row_of(key));
  }
}

}  // namespace

class SqliteAccess::RowScan final : public Scan {
 public:
  RowScan(SqliteAccess& access, TermId context, const Triple& pattern)
      : access_(access), rows_(access.rows_), patterns_(access.patterns_of(context, pattern)) {}

  bool read(std::vector<Quad>& quads, std::size_t most) override {
    for (Quad quad{}; most != 0; --most) {
      if (!next(quad)) return false;
      quads.push_back(quad);
    }
    return true;
  }

  bool next(Quad& quad) {
    Keys keys{};
    do {
      if (!step()) return false;
      keys = keys_in(**query_, pattern_);
    } while (is_later(keys));
    for (std::size_t position = 0; position < keys.size(); ++position) {
      if (keys[position] == last_keys_[position]) continue;
      last_ids_[position] = keys[position] != 0 ? rows_.id_of(keys[position]) : no_context;
      last_keys_[position] = keys[position];
    }
    quad = {{last_ids_[0], last_ids_[1], last_ids_[2]}, last_ids_[3]};
    if (rows_.may_have_spellings()) access_.stored_spellings_.note(quad.triple, rows_.spelling_of(keys[2]));
    return true;
  }
  std::int64_t row() const { return (*query_)->number(4); }

 private:
  bool step() {
    while (!query_ || !(*query_)->step()) {
      query_.reset();
      if (patterns_.empty()) return false;
      pattern_ = patterns_.back();
      patterns_.pop_back();
      bind_rows(*query_.emplace(access_.queries_, select_keys + where(pattern_)), pattern_);
    }
    return true;
  }

  /// A statement with a term that came after the request began is no part of its snapshot.
  bool is_later(const Keys& keys) const {
    const bool has_later_term =
        std::ranges::any_of(keys, [&](Key key) { return key != 0 && rows_.is_later(key); });
    if (keys[0] == 0 || keys[1] == 0 || keys[2] == 0 || (has_later_term && !access_.has_changed()))
      fail("sqlite", damaged);
    return has_later_term;
  }

  SqliteAccess& access_;
  SqliteTerms& rows_;
  std::vector<Keys> patterns_;
  Keys pattern_{};
  std::optional<QueryCache::Loan> query_;
  /// Neighbouring rows share most terms.
  Keys last_keys_{};
  std::array<TermId, 4> last_ids_{};
};

SqliteAccess::SqliteAccess(librdf_model* model, const StoreTraits& traits)
    : SqlAccess(model, traits), queries_(redland::instance_of<redland::SqliteStore>(storage()).database) {
  stored_terms_.set_source(rows_);
}

void SqliteAccess::use(std::shared_ptr<Connection> connection) {
  SqlAccess::use(std::move(connection));
  if (schema_ && !has_changed() && !is_detached_) return;
  changes_at_start_ = sqlite3_total_changes(queries_.database());
  statistics_.reset();
  rows_.begin(schema_.emplace(queries_.database()));
}

void SqliteAccess::detach_terms() {
  rows_.fetch_all();
  is_detached_ = true;
}

/// One for each choice among the rows of its terms.
std::vector<Keys> SqliteAccess::patterns_of(TermId context, const Triple& pattern) {
  std::vector<Keys> patterns{Keys{}};
  const std::array terms{pattern[0], pattern[1], pattern[2], context == every_context ? no_term : context};
  constexpr std::array last_type{StoredTerm::Blank, StoredTerm::Iri, StoredTerm::Literal, StoredTerm::Iri};
  for (std::size_t position = 0; position < terms.size() && !patterns.empty(); ++position) {
    if (terms[position] == no_term) continue;
    const std::vector<Keys> partial = std::exchange(patterns, {});
    for (const Key key : rows_.keys_of(terms[position])) {
      if (SqliteTerms::type_of(key) > last_type[position]) continue;
      for (const Keys& each : partial) patterns.emplace_back(each)[position] = key;
    }
  }
  return patterns;
}

std::unique_ptr<ModelReader::Scan> SqliteAccess::scan(TermId context, const Triple& pattern) {
  return std::make_unique<RowScan>(*this, context, pattern);
}

std::vector<TermId> SqliteAccess::contexts() {
  // With the index, it steps from one graph to the next.
  const QueryCache::Loan graphs =
      queries_[schema_->has(SqliteSchema::Contexts)
                   ? "WITH RECURSIVE graphs (id) AS (SELECT -1 UNION ALL SELECT (SELECT MIN(contextUri)"
                     " FROM triples WHERE contextUri > id AND contextUri >= 0) FROM graphs WHERE id NOT NULL)"
                     " SELECT id FROM graphs WHERE id >= 0"
                   : "SELECT DISTINCT contextUri FROM triples WHERE contextUri NOT NULL"];
  std::vector<TermId> names;
  while (graphs->step()) {
    const Key key = SqliteTerms::key_of(StoredTerm::Iri, graphs->number(0));
    if (!rows_.is_later(key) || !has_changed()) names.push_back(rows_.id_of(key));
  }
  sort_without_repeats(names);
  return names;
}

Triple SqliteAccess::intern(const librdf_statement& statement) {
  const auto id = [&](const raptor_term* node) {
    return node != nullptr ? stored_terms_.intern(redland::to_value(*node)) : no_term;
  };
  return {id(statement.subject), id(statement.predicate), id(statement.object)};
}

/// The subject's index has no objects, and finding a literal's row may take a scan.
Triple SqliteAccess::widened(const Triple& pattern) const {
  return {pattern[0], pattern[1], pattern[0] != no_term ? no_term : pattern[2]};
}

bool SqliteAccess::is_indexed(const Keys& pattern) const {
  using enum SqliteSchema::Index;
  switch (leading_position(pattern)) {
    case 0: return schema_->has(Subjects);
    case 1: return schema_->has(Predicates);
    case 2: return schema_->has(IriObjects) && schema_->has(BlankObjects) && schema_->has(LiteralObjects);
    case 3: return schema_->has(Contexts);
    default: return false;
  }
}

bool SqliteAccess::needs_scan(const Triple& pattern) const {
  return !is_indexed({pattern[0], pattern[1], pattern[2], 0});
}

std::int64_t SqliteAccess::last_triple() {
  const QueryCache::Loan last = queries_["SELECT MAX(rowid) FROM triples"];
  last->step();
  return last->number(0);
}

/// The runs also show how many ids have been left unused by deletions.
Statistics SqliteAccess::sample() {
  constexpr std::int64_t runs = 32, run_length = Statistics::sample_size / runs;
  const std::int64_t stride = std::max(last_triple() / runs + 1, run_length);
  const QueryCache::Loan run = queries_[absl::StrCat(select_keys, " WHERE rowid BETWEEN ? AND ?")];
  std::vector<Keys> rows;
  double size = 0;
  for (std::int64_t number = 0; number < runs; ++number) {
    run->reset().bind(1, number * stride + 1).bind(2, (number + 1) * stride);
    std::int64_t found = 0;
    for (; found < run_length && run->step(); ++found) rows.push_back(keys_in(*run));
    const std::int64_t ids = found == run_length ? run->number(4) - number * stride : stride;
    size += static_cast<double>(found) * static_cast<double>(stride) / static_cast<double>(ids);
  }
  return {std::move(rows), size};
}

std::optional<double> SqliteAccess::estimate(TermId context, const Triple& pattern, unsigned also_bound) {
  if (!statistics_) statistics_ = sample();
  const auto count = [&](const Keys& keys) -> std::optional<std::size_t> {
    if (!is_indexed(keys)) return std::nullopt;
    const QueryCache::Loan query =
        queries_[absl::StrCat("SELECT COUNT(*) FROM (SELECT 1 FROM triples", where(keys), " LIMIT ",
                              Statistics::most_counted, ")")];
    bind_rows(*query, keys);
    query->step();
    return query->number(0);
  };
  double rows = 0;
  for (const Keys& keys : patterns_of(context, pattern))
    rows += statistics_->estimate(keys, also_bound, count);
  return rows;
}

void SqliteAccess::remove(std::span<const Quad> group) {
  std::vector<std::int64_t> rows;
  RowScan scan(*this, group[0].context, widened(group[0].triple));
  for (Quad found{}; scan.next(found);) {
    if (found.context == group[0].context &&
        std::ranges::binary_search(group, found.triple, {}, &Quad::triple))
      rows.push_back(scan.row());
  }
  for (const std::int64_t row : rows) queries_["DELETE FROM triples WHERE rowid = ?"]->bind(1, row).step();
}

void SqliteAccess::commit(const Delta& changes) {
  for_each_group(changes.removed, [&](std::span<const Quad> group) { remove(group); });
  const bool is_load = std::ssize(changes.added) >= std::max(fewest_to_index, last_triple());
  // Not later: a change of the schema fails the next listing of a stock program that has the store open.
  if (is_load && last_triple() == 0) schema_->drop_slow_indexes(queries_.database());
  insert_statements(changes.added, stored_terms_, rows_, queries_);
  if (is_load) schema_->add_missing_indexes(queries_.database());
  connection<SqliteConnection>().commit();
}

}  // namespace rasqal_ext::storage::sql
