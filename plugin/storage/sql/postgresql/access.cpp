#include "plugin/storage/sql/postgresql/access.h"

#include <absl/container/flat_hash_set.h>
#include <absl/strings/str_cat.h>

#include <algorithm>

#include "plugin/storage/sql/postgresql/join.h"

namespace rasqal_ext::storage::sql {

using postgresql_schema::Aliases;

bool PostgresqlAccess::is_indexed(const Keys& pattern) const {
  if (!indexed_columns_) indexed_columns_ = postgresql_schema::indexed_columns(server());
  for (std::size_t column = 0; column < pattern.size(); ++column) {
    if (pattern[column] != 0 && indexed_columns_->test(column)) return true;
  }
  return false;
}

Statistics PostgresqlAccess::sample() const {
  constexpr double wanted_pages = 24;
  const auto pages = static_cast<double>(HashedConnection::number_in(server().run(absl::StrCat(
      "SELECT pg_relation_size('", server().table(), "') / current_setting('block_size')::int"))));
  const double percent = pages > wanted_pages ? 100 * wanted_pages / pages : 100;
  std::vector<Keys> rows;
  absl::flat_hash_set<std::string> pages_read;
  server().run(absl::StrCat("SELECT ", HashedConnection::columns, ", ctid FROM ", server().table(),
                            " TABLESAMPLE SYSTEM (", percent, ") REPEATABLE (0)"),
               {}, [&](HashedConnection::Row row) {
                 std::ranges::transform(row.first(4), rows.emplace_back().begin(),
                                        HashedConnection::number_in);
                 pages_read.emplace(row[4].substr(0, row[4].find(',')));
               });
  // Pages that deletions have emptied do not show.
  const double scale =
      pages > wanted_pages ? pages / std::max(static_cast<double>(pages_read.size()), wanted_pages / 2) : 1;
  const double size = scale * static_cast<double>(rows.size());
  return {std::move(rows), size};
}

std::optional<double> PostgresqlAccess::estimate(TermId context, const Triple& pattern, unsigned also_bound) {
  if (!statistics_) statistics_ = sample();
  const auto count = [&](const Keys& keys) -> std::optional<std::size_t> {
    if (!is_indexed(keys)) return std::nullopt;
    std::string sql = "SELECT COUNT(*) FROM (SELECT 1 FROM " + server().table() + " WHERE TRUE";
    for (std::size_t column = 0; column < keys.size(); ++column) {
      if (keys[column] != 0)
        absl::StrAppend(&sql, " AND ", HashedConnection::column_names[column], " = ", keys[column]);
    }
    return HashedConnection::number_in(
        server().run(absl::StrCat(sql, " LIMIT ", Statistics::most_counted, ") AS counted")));
  };
  double rows = 0;
  for (const Keys& keys : rows_of({pattern, context == every_context ? no_context : context}))
    rows += statistics_->estimate(keys, also_bound, count);
  return rows;
}

/// Whether comparing keys gives the same solutions as comparing terms.
bool PostgresqlAccess::keys_suffice(const BasicGraphPattern& pattern) const {
  if (facts_->aliases != Aliases::Spellings) return facts_->aliases == Aliases::None;
  std::vector<int> uses_as_object(pattern.row.size());
  std::vector<bool> is_resource(pattern.row.size());
  for (const auto& [subject, predicate, object] : pattern.triples) {
    is_resource[subject] = is_resource[predicate] = true;
    ++uses_as_object[object];
  }
  for (std::size_t place = 0; place < pattern.row.size(); ++place) {
    // A tag has too many spellings to list.
    if (pattern.row[place] != no_term ? terms_[pattern.row[place]].is(Kind::LangString)
                                      : uses_as_object[place] > 1 && !is_resource[place])
      return false;
  }
  return true;
}

std::unique_ptr<Solutions> PostgresqlAccess::solve(TermId context, const BasicGraphPattern& pattern) {
  if (!stored_terms_.knows({std::ranges::max(pattern.row), context == every_context ? no_term : context}))
    return nullptr;
  if (!facts_) {
    // Without an index, a loop that the server has misjudged takes quadratic time.
    if (!is_indexed({1, 0, 0, 0})) server().run("SET LOCAL enable_nestloop = off");
    facts_ = {postgresql_schema::aliases(server()),
              HashedConnection::number_in(server().run("SELECT MAX(Context) FROM " + server().table())) != 0};
  }
  if (!keys_suffice(pattern)) return nullptr;
  server().run(absl::StrCat("SET LOCAL cursor_tuple_fraction = ", pattern.is_limited ? 0.01 : 1));
  return join_in_sql(*this, server().table(), pattern, context, facts_->has_named_graphs);
}

}  // namespace rasqal_ext::storage::sql
