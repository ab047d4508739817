#include "plugin/storage/hashes/inspection.h"

#include <db.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <map>
#include <memory>
#include <span>
#include <string>

#include "datatypes/limits/current_query.h"
#include "plugin/redland/handles.h"
#include "plugin/storage/hashes/index_files.h"
#include "plugin/storage/store.h"

namespace rasqal_ext::storage::hashes {
namespace {

using files::Path;

[[noreturn]] void refuse(const Path& file, const std::string& damage) {
  throw StoreFailure("the hashes store is damaged: '" + file.string() + "' " + damage);
}

void close_database(DB* database) { database->close(database, 0); }
void close_cursor(DBC* cursor) { cursor->close(cursor); }

/// One file of Berkeley DB's.
class Index {
 public:
  explicit Index(Path file) : file_(std::move(file)) {
    if (files::version_of(file_).size == 0) refuse(file_, "is missing or empty");
    DB* made = nullptr;
    if (db_create(&made, nullptr, 0) != 0) throw std::bad_alloc();
    database_.reset(made);
    made->set_errcall(made, [](const DB_ENV*, const char*, const char*) {});
    check(made->open(made, nullptr, file_.c_str(), nullptr, DB_BTREE, DB_RDONLY | DB_NOMMAP, 0));
  }

  std::size_t count_entries() const {
    current_budget().poll();
    DB_BTREE_STAT* made = nullptr;
    check(database_->stat(database_.get(), nullptr, static_cast<void*>(&made), 0));
    const redland::Owned<DB_BTREE_STAT, std::free> statistics{made};
    return made->bt_ndata;
  }

  /// For `so2p`, whose values are `xpR`, the predicate's size in two bytes, its text, a zero, and any
  /// context.
  std::size_t count_statements_with_context() const {
    std::size_t count = 0;
    constexpr std::size_t size_at = 3, fixed_bytes = 6;
    DBC* made = nullptr;
    check(database_->cursor(database_.get(), nullptr, &made, 0));
    const redland::Owned<DBC, close_cursor> cursor{made};
    DBT key{}, value{};
    for (int status = 0; (status = made->get(made, &key, &value, DB_NEXT)) != DB_NOTFOUND;) {
      check(status);
      current_budget().tick(16);
      const std::span bytes(static_cast<const unsigned char*>(value.data), value.size);
      if (bytes.size() < fixed_bytes) refuse(file_, "has an entry that is no statement");
      const std::size_t text_size = std::size_t{bytes[size_at]} << 8U | bytes[size_at + 1];
      if (bytes.size() > fixed_bytes + text_size) ++count;
    }
    return count;
  }

 private:
  void check(int status) const {
    errno = status;
    if (status == EACCES) files::fail_to("read", file_);
    if (status != 0) refuse(file_, "is cut short or overwritten (" + std::string(db_strerror(status)) + ")");
  }

  Path file_;
  redland::Owned<DB, close_database> database_;
};

}  // namespace

std::vector<std::string_view> whole_indexes(const Path& stem, bool needs_predicates) {
  const auto exists = [&](std::string_view index) {
    return files::version_of(file_of(stem, index)).size != 0;
  };
  if (std::ranges::none_of(index_names, exists)) return {};
  const auto count = [&](std::string_view index) { return Index(file_of(stem, index)).count_entries(); };

  std::map<std::string_view, std::size_t> counts;
  std::size_t statements = 0;
  for (const std::string_view index : std::span(index_names).first(3))
    statements = std::max(statements, counts[index] = count(index));
  if (needs_predicates || exists("p2so")) counts["p2so"] = count("p2so");
  // Redland leaves this index alone unless it is asked to use it.
  if (!needs_predicates && counts.contains("p2so") && counts["p2so"] != statements) counts.erase("p2so");

  const std::size_t with_context = Index(file_of(stem, "so2p")).count_statements_with_context();
  std::vector<std::string_view> indexes;
  const auto require = [&](std::string_view index, std::size_t entries, std::size_t expected) {
    if (entries != expected)
      refuse(file_of(stem, index),
             "has " + std::to_string(entries) + " statements and not " + std::to_string(expected));
    indexes.push_back(index);
  };
  for (const auto& [index, entries] : counts) require(index, entries, statements);
  if (exists("contexts") || with_context != 0) require("contexts", count("contexts"), with_context);
  return indexes;
}

}  // namespace rasqal_ext::storage::hashes
