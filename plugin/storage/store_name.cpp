#include "plugin/storage/store_name.h"

#include <sqlite3.h>

#include <filesystem>

#include "datatypes/failure.h"
#include "plugin/documents/http/address.h"
#include "plugin/redland/handles.h"

namespace rasqal_ext::storage {
namespace {

/// Only SQLite may open the file: closing any other descriptor of it would drop this process's locks.
bool is_sqlite_file(const std::filesystem::path& path) {
  sqlite3* opened = nullptr;
  sqlite3_open_v2(absolute(path).c_str(), &opened, SQLITE_OPEN_READONLY, nullptr);
  const redland::Owned<sqlite3, sqlite3_close> database{opened};
  return file_size(path) > 1 &&
         sqlite3_exec(opened, "PRAGMA schema_version", nullptr, nullptr, nullptr) != SQLITE_NOTADB;
}

StoreName name_of_path(const std::string& path) {
  std::error_code unknown;
  if (!std::filesystem::is_regular_file(path, unknown)) return {"mapped", path};
  if (is_sqlite_file(path)) return {"sqlite", path};
  throw Failure("'" + path +
                "' is neither a sqlite file nor a mapped folder; give a file of RDF with -D, or another "
                "store as TYPE:NAME");
}

/// A URL has colons of its own, so the options begin at the first one that `NAME=` follows.
StoreName name_of_endpoint(const std::string& text) {
  for (std::size_t colon = 0; (colon = text.find(':', colon + 1)) != std::string::npos;) {
    const std::size_t end = text.find_first_not_of("abcdefghijklmnopqrstuvwxyz-", colon + 1);
    if (end != std::string::npos && end > colon + 1 && text[end] == '=')
      return {"sparql", text.substr(0, colon), text.substr(colon + 1)};
  }
  return {"sparql", text};
}

}  // namespace

StoreName StoreName::parse(const std::string& specification) {
  if (documents::http::is_http(specification)) return name_of_endpoint(specification);
  const std::size_t first = specification.find(':');
  if (first == std::string::npos || specification.find('/') < first) return name_of_path(specification);
  if (first == 0 || first + 1 == specification.size())
    throw Failure("a store is given as TYPE:NAME[:OPTIONS] or as a path, not as '" + specification + "'");
  if (specification.starts_with("sparql:")) return name_of_endpoint(specification.substr(first + 1));
  const std::size_t second = specification.find(':', first + 1);
  return {specification.substr(0, first), specification.substr(first + 1, second - first - 1),
          second == std::string::npos ? "" : specification.substr(second + 1)};
}

}  // namespace rasqal_ext::storage
