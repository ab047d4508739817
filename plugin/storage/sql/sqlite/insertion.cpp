#include "plugin/storage/sql/sqlite/insertion.h"

#include <absl/strings/str_cat.h>

#include <algorithm>
#include <limits>

#include "datatypes/limits/current_query.h"

namespace rasqal_ext::storage::sql {
namespace {

constexpr std::size_t rows_per_statement = 64;

/// `bind` gets a statement, the number of an item's first parameter, and the item.
template <class Item, class Bind>
void insert_rows(QueryCache& queries, const char* table, int columns, std::span<const Item> items,
                 Bind bind) {
  std::string row = "(?";
  for (int column = 1; column < columns; ++column) row += ",?";
  while (!items.empty()) {
    const std::size_t count = std::min(items.size(), rows_per_statement);
    // FAIL spares a journal for each statement. An error rolls all of them back.
    std::string sql = absl::StrCat("INSERT OR FAIL INTO ", table, " VALUES ");
    for (std::size_t index = 0; index < count; ++index)
      absl::StrAppend(&sql, index == 0 ? "" : ",", row, ")");
    const QueryCache::Loan insert = queries[sql];
    for (; items.size() >= count; items = items.subspan(count)) {
      current_budget().tick(16 * static_cast<std::int64_t>(count));
      insert->reset();
      for (int first = 1; const Item& item : items.first(count))
        bind(*insert, std::exchange(first, first + columns), item);
      insert->step();
    }
  }
}

/// Terms and statements are sorted first, since an index takes its keys fastest in order.
class Insertion {
 public:
  Insertion(const LazyTerms& terms, SqliteTerms& rows, QueryCache& queries)
      : terms_(terms), rows_(rows), queries_(queries) {}

  void run(std::vector<Quad> quads) {
    for (const auto& [triple, context] : quads) {
      for (const TermId term : triple) find_key(term);
      if (context != no_context) find_key(context);
    }
    for (const StoredTerm::Type type : StoredTerm::types) insert_terms(type);
    std::ranges::stable_sort(quads, {}, [&](const Quad& quad) { return keys_[quad.triple[0]]; });
    insert_rows(queries_, "triples", 7, std::span<const Quad>(quads),
                [&](SqliteQuery& insert, int first, const Quad& quad) {
                  const auto bind = [&](int column, TermId term) {
                    insert.bind(first + column + SqliteTerms::type_of(keys_[term]),
                                SqliteTerms::row_of(keys_[term]));
                  };
                  bind(0, quad.triple[0]);
                  bind(2, quad.triple[1]);
                  bind(3, quad.triple[2]);
                  if (quad.context != no_context) bind(6, quad.context);
                });
  }

 private:
  struct NewTerm {
    std::string text;
    TermId id;
    TermId datatype;
  };
  static constexpr Key not_yet = std::numeric_limits<Key>::max();

  void find_key(TermId id) {
    if (id >= keys_.size()) keys_.resize(terms_.table().end());
    if (keys_[id] != 0) return;
    current_budget().tick(16);
    for (const Key key : rows_.keys_of(id)) {
      if (!rows_.spelling_of(key).is_bound()) keys_[id] = key;
    }
    if (keys_[id] != 0) return;
    keys_[id] = not_yet;
    StoredTerm term = StoredTerm::of(terms_.at(id));
    const TermId datatype = term.datatype.empty() ? no_term : terms_.intern(Value::iri(term.datatype));
    if (datatype != no_term) find_key(datatype);
    new_terms_[term.type].push_back({std::move(term.text), id, datatype});
  }

  void insert_terms(StoredTerm::Type type) {
    std::vector<NewTerm>& added = new_terms_[type];
    std::ranges::sort(added, {}, &NewTerm::text);
    constexpr std::array tables{"uris", "blanks", "literals"};
    std::int64_t row = rows_.last_row(type);
    insert_rows(queries_, tables[type], type == StoredTerm::Literal ? 4 : 2, std::span<const NewTerm>(added),
                [&](SqliteQuery& insert, int first, const NewTerm& term) {
                  keys_[term.id] = SqliteTerms::key_of(type, ++row);
                  insert.bind(first, row).bind(first + 1, term.text);
                  const std::string tag(terms_.at(term.id).language());
                  if (!tag.empty()) insert.bind(first + 2, tag);
                  if (term.datatype != no_term)
                    insert.bind(first + 3, SqliteTerms::row_of(keys_[term.datatype]));
                });
  }

  const LazyTerms& terms_;
  SqliteTerms& rows_;
  QueryCache& queries_;
  /// By term id.
  std::vector<Key> keys_;
  std::array<std::vector<NewTerm>, 3> new_terms_;
};

}  // namespace

void insert_statements(std::span<const Quad> quads, const LazyTerms& terms, SqliteTerms& rows,
                       QueryCache& queries) {
  Insertion(terms, rows, queries).run({quads.begin(), quads.end()});
}

}  // namespace rasqal_ext::storage::sql
