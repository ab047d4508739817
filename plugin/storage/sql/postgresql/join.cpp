#include "plugin/storage/sql/postgresql/join.h"

#include <absl/strings/str_cat.h>
#include <absl/strings/str_join.h>

#include <algorithm>

namespace rasqal_ext::storage::sql {
namespace {

/// Its columns are the variables, in the order of their places, and then the address of each triple's row.
std::string sql_of(HashedAccess& access, const std::string& table, const BasicGraphPattern& pattern,
                   TermId context, bool has_named_graphs) {
  std::vector<std::string> columns(pattern.row.size()), tables, conditions{"TRUE"};
  for (const BasicGraphPattern::Places& places : pattern.triples) {
    const std::string name = absl::StrCat("t", tables.size());
    tables.push_back(absl::StrCat(table, " ", name));
    columns.push_back(name + ".ctid");
    for (std::size_t position = 0; position < places.size(); ++position) {
      const std::string column = absl::StrCat(name, ".", HashedConnection::column_names[position]);
      std::string& first_use = columns[places[position]];
      if (const TermId constant = pattern.row[places[position]]; constant != no_term) {
        conditions.push_back(access.is_term(column, constant));
      } else if (first_use.empty()) {
        first_use = column;
      } else {
        conditions.push_back(absl::StrCat(column, " = ", first_use));
      }
    }
    if (context != every_context) {
      conditions.push_back(access.is_term(name + ".Context", context));
    } else if (has_named_graphs) {
      // Or n triples that are each in k graphs would send k^n rows.
      conditions.push_back(absl::StrCat("NOT EXISTS (SELECT FROM ", table, " WHERE Subject = ", name,
                                        ".Subject AND Predicate = ", name, ".Predicate AND Object = ", name,
                                        ".Object AND Context < ", name, ".Context)"));
    }
  }
  std::erase(columns, "");
  return absl::StrCat("SELECT ", absl::StrJoin(columns, ", "), " FROM ", absl::StrJoin(tables, ", "),
                      " WHERE ", absl::StrJoin(conditions, " AND "));
}

/// A triple may have several rows: stock Redland stores duplicates, and spellings differ. The first row that
/// comes for a triple stands for it, so exactly one of the joined rows stands for each solution. That takes
/// memory for the triples, where DISTINCT would take it for the solutions.
class JoinedRows final : public Solutions {
 public:
  JoinedRows(HashedAccess& access, const BasicGraphPattern& pattern, const std::string& sql)
      : access_(access),
        pattern_(pattern),
        variables_(static_cast<std::size_t>(std::ranges::count(pattern.row, no_term))),
        rows_(access, sql, variables_ + pattern.triples.size(), variables_),
        solution_(pattern.row.begin(), pattern.row.end()),
        keys_(pattern.row.size()),
        first_rows_(pattern.triples.size()) {}

  std::span<const TermId> next() override {
    for (std::span<const Key> row; !(row = rows_.next()).empty();) {
      for (std::size_t place = 0, column = 0; place < solution_.size(); ++place) {
        if (pattern_.row[place] != no_term) continue;
        keys_[place] = row[column++];
        solution_[place] = access_.term_of(keys_[place]).id;
        if (solution_[place] == no_term) fail(access_.type(), damaged);
      }
      if (are_first_rows(row.subspan(variables_))) return solution_;
    }
    return {};
  }

 private:
  bool are_first_rows(std::span<const Key> addresses) {
    bool are_first = true;
    for (std::size_t index = 0; index < addresses.size(); ++index) {
      const auto [subject, predicate, object] = pattern_.triples[index];
      const Triple triple{solution_[subject], solution_[predicate], solution_[object]};
      const auto [first, is_new] = first_rows_[index].try_emplace(triple, addresses[index]);
      if (is_new && keys_[object] != 0) access_.note_spelling(triple, keys_[object]);
      are_first &= first->second == addresses[index];
    }
    return are_first;
  }

  HashedAccess& access_;
  BasicGraphPattern pattern_;
  std::size_t variables_;
  HashedAccess::Rows rows_;
  std::vector<TermId> solution_;
  /// By place; zero for a constant.
  std::vector<Key> keys_;
  std::vector<absl::flat_hash_map<Triple, Key>> first_rows_;
};

}  // namespace

std::unique_ptr<Solutions> join_in_sql(HashedAccess& access, const std::string& table,
                                       const BasicGraphPattern& pattern, TermId context,
                                       bool has_named_graphs) {
  return std::make_unique<JoinedRows>(access, pattern,
                                      sql_of(access, table, pattern, context, has_named_graphs));
}

}  // namespace rasqal_ext::storage::sql
