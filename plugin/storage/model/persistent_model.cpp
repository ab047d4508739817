#include "plugin/storage/model/persistent_model.h"

#include <sqlite3.h>

#include <filesystem>
#include <optional>

#include "datatypes/failure.h"

namespace rasqal_ext::storage {
namespace {

using redland::made;
namespace files = std::filesystem;

class Options {
 public:
  Options(librdf_world* world, const std::string& text)
      : hash_(made(librdf_new_hash_from_string(world, nullptr, text.c_str()))) {}

  std::optional<std::string> get(const char* key) const {
    const redland::Owned<char, librdf_free_memory> value{librdf_hash_get(hash_.get(), key)};
    return value ? std::optional<std::string>(value.get()) : std::nullopt;
  }
  void remove(const char* key) {
    while (redland::Owned<char, librdf_free_memory>{librdf_hash_get_del(hash_.get(), key)}) continue;
  }
  void set_default(const char* key, const std::string& value) {
    if (!get(key)) librdf_hash_put_strings(hash_.get(), key, value.c_str());
  }
  std::string text() const {
    const redland::Owned<char, librdf_free_memory> text{librdf_hash_to_string(hash_.get(), nullptr)};
    return text ? text.get() : "";
  }

 private:
  redland::Owned<librdf_hash, librdf_free_hash> hash_;
};

bool has_content(const files::path& path) {
  std::error_code unreadable;
  return files::exists(path) && files::file_size(path, unreadable) != 0;
}

/// Without these, Redland scans a table for each literal and blank node, so loading takes quadratic time.
void add_sqlite_indexes(const std::string& path) {
  constexpr const char* indexes =
      "CREATE INDEX literal_text ON literals (text);"
      "CREATE INDEX blank_label ON blanks (blank);"
      "CREATE INDEX blank_subject ON triples (subjectBlank, predicateUri) WHERE subjectBlank IS NOT NULL;";
  sqlite3* opened = nullptr;
  const int status = sqlite3_open_v2(path.c_str(), &opened, SQLITE_OPEN_READWRITE, nullptr);
  const redland::Owned<sqlite3, sqlite3_close> database{opened};
  if (status != SQLITE_OK || sqlite3_exec(opened, indexes, nullptr, nullptr, nullptr) != SQLITE_OK)
    throw Failure("cannot index the sqlite store '" + path + "': " + sqlite3_errmsg(opened));
}

}  // namespace

PersistentModel::PersistentModel(const std::string& specification, bool may_create)
    : world_(made(librdf_new_world())) {
  const std::size_t first = specification.find(':');
  if (first == std::string::npos || first == 0 || first + 1 == specification.size()) {
    throw Failure("a store is given as TYPE:NAME[:OPTIONS], not as '" + specification + "'");
  }
  const std::size_t second = specification.find(':', first + 1);
  const std::string type = specification.substr(0, first);
  const std::string given_name = specification.substr(first + 1, second - first - 1);

  librdf_world_set_logger(world_.get(), &last_error_, [](void* error, librdf_log_message* message) {
    try {
      if (message->level >= LIBRDF_LOG_ERROR) *static_cast<std::string*>(error) = message->message;
    } catch (const std::bad_alloc&) {
      return 0;
    }
    return 1;
  });
  librdf_world_open(world_.get());
  Options options(world_.get(), second == std::string::npos ? "" : specification.substr(second + 1));
  // To Redland, `new` means: throw away what is there.
  options.remove("new");

  std::string name = given_name;
  std::optional<bool> exists;
  if (type == "sqlite" || type == "file") {
    exists = has_content(name);
  } else if (type == "hashes") {
    const files::path path = files::path(options.get("dir").value_or(".")) / name;
    options.remove("dir");
    options.set_default("dir", path.parent_path());
    options.set_default("hash-type", "bdb");
    name = path.filename();
    exists = has_content(path.string() + "-sp2o.db");
    options.set_default("contexts", !*exists || has_content(path.string() + "-contexts.db") ? "yes" : "no");
  }
  if (type != "trees" && type != "file") options.set_default("contexts", "yes");

  if (exists.value_or(true) && open(type, name, options.text())) return;
  // A server's store is told from a missing one only by this answer of Redland's.
  const bool is_missing = exists ? !*exists
                                 : last_error_.find("failed to find model") != std::string::npos ||
                                       last_error_.find("\"models\" does not exist") != std::string::npos;
  if (is_missing && !may_create) {
    throw Failure("there is no " + type + " store '" + given_name + "'; an update such as LOAD creates it");
  }
  options.set_default("new", "yes");
  if (is_missing && open(type, name, options.text())) {
    if (type != "sqlite") return;
    // Redland's connection would not survive a change of the schema.
    model_.reset();
    add_sqlite_indexes(name);
    options.remove("new");
    if (open(type, name, options.text())) return;
  }
  throw Failure("cannot open the " + type + " store '" + given_name + "'" +
                (last_error_.empty() ? "" : ": " + last_error_));
}

bool PersistentModel::open(const std::string& type, const std::string& name, const std::string& options) {
  const redland::Owned<librdf_storage, librdf_free_storage> storage{
      librdf_new_storage(world_.get(), type.c_str(), name.c_str(), options.c_str())};
  if (storage) model_.reset(librdf_new_model(world_.get(), storage.get(), nullptr));
  return model_ != nullptr;
}

}  // namespace rasqal_ext::storage
