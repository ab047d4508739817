#include "plugin/storage/hashes/indexes.h"

#include <db.h>

#include <string>
#include <vector>

#include "plugin/redland/store_layouts.h"
#include "plugin/storage/store.h"

namespace rasqal_ext::storage::hashes {

using redland::HashesStore;

bool add_new_statement(librdf_storage* storage, librdf_statement* statement) {
  librdf_world* world = librdf_storage_get_world(storage);
  const auto encoded = [&](int parts) {
    const auto encode = [&](unsigned char* buffer, std::size_t size) {
      return librdf_statement_encode_parts2(world, statement, nullptr, buffer, size,
                                            static_cast<librdf_statement_part>(parts));
    };
    std::vector<unsigned char> bytes(encode(nullptr, 0));
    bytes.resize(encode(bytes.data(), bytes.size()));
    return bytes;
  };
  const auto& store = redland::instance_of<HashesStore>(storage);
  for (int index = 0; index < store.index_count; ++index) {
    const HashesStore::Description& description = *store.descriptions[index];
    if (description.key_parts == 0) continue;  // the index of contexts
    std::vector<unsigned char> key = encoded(description.key_parts);
    std::vector<unsigned char> value = encoded(description.value_parts);
    redland::HashDatum key_datum{world, key.data(), key.size()};
    redland::HashDatum value_datum{world, value.data(), value.size()};
    if (key.empty() || value.empty() ||
        redland::librdf_hash_put(store.indexes[index], &key_datum, &value_datum) != 0)
      return false;
  }
  return true;
}

void flush(librdf_storage* storage) {
  const auto& store = redland::instance_of<HashesStore>(storage);
  for (int index = 0; index < store.index_count; ++index) {
    if (const int error = redland::librdf_hash_sync(store.indexes[index])) {
      fail("hashes", "its index " + std::string(store.descriptions[index]->name) +
                         " could not be saved: " + db_strerror(error));
    }
  }
}

}  // namespace rasqal_ext::storage::hashes
