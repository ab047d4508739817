#pragma once

#include <cstddef>
#include <cstdint>

#include "plugin/redland/layouts.h"

struct sqlite3;

/// How the instances of Redland's stores start.
namespace rasqal_ext::redland {

struct HashesStore {
  struct Description {
    const char* name;
    int key_parts;
    int value_parts;
  };

  char* unused_names[4];
  int unused_modes[3];
  librdf_hash* unused_options;
  int index_count;
  librdf_hash** indexes;
  Description** descriptions;
};

struct HashDatum {
  librdf_world* world;
  void* data;
  std::size_t size;
  HashDatum* unused_next = nullptr;
};

extern "C" {
int librdf_hash_put(librdf_hash*, HashDatum* key, HashDatum* value);
/// Gives Berkeley DB's error.
int librdf_hash_sync(librdf_hash*);
}

struct FileStore {
  void* unused_contents[2];
  int is_unsaved;
  librdf_uri* unused_uri;
  std::size_t unused_name_size;
  char* name;
  char* format;
};

struct SqliteStore {
  librdf_storage* storage;
  sqlite3* database;
  int is_new;
  char* name;
  std::size_t name_size;
  int synchronous;
  int open_streams;
  void* postponed_queries;
  int in_transaction;
};

struct PostgresqlStore {
  char *host, *port, *database, *user, *password;
  void* connections;
  int connection_count;
  std::uint64_t model;
};

struct MysqlStore {
  char* host;
  unsigned port;
  char *database, *user, *password;
  void* connections;
  int connection_count;
  std::uint64_t model;
};

struct VirtuosoStore {
  librdf_storage* storage;
  librdf_node* unused;
  void* connections;
  int connection_count;
  char *model_name, *user, *password, *dsn, *host, *database, *charset, *connection_settings;
};

template <class Store>
Store& instance_of(librdf_storage* storage) {
  return *static_cast<Store*>(librdf_storage_get_instance(storage));
}

}  // namespace rasqal_ext::redland
