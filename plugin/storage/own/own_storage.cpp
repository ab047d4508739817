#include "plugin/storage/own/own_storage.h"

#include <algorithm>
#include <limits>

#include "plugin/redland/layouts.h"
#include "plugin/redland/terms.h"
#include "plugin/storage/own/logged.h"

namespace rasqal_ext::storage {
namespace {

using redland::fields;
using Storage = librdf_storage*;

OwnStorage& instance_of(Storage storage) {
  return *static_cast<OwnStorage*>(librdf_storage_get_instance(storage));
}

std::shared_ptr<const Snapshot> snapshot_of(Storage storage) {
  return instance_of(storage).store()->snapshot();
}

librdf_stream* find(Storage storage, librdf_statement* pattern, librdf_node* context) {
  return logged(storage, nullptr, [&] {
    return new_statement_stream(storage, snapshot_of(storage), pattern, context,
                                instance_of(storage).listing_method());
  });
}

librdf_iterator* list_contexts(Storage storage) {
  return logged(storage, nullptr, [&] { return new_context_iterator(storage, snapshot_of(storage)); });
}

int add(Storage storage, librdf_node* context, librdf_statement* statement) {
  return logged(storage, -1, [&] {
    require_complete(statement);
    instance_of(storage).add(*statement, context);
    return 0;
  });
}

int remove(Storage storage, librdf_node* context, librdf_statement* statement) {
  return logged(storage, -1, [&] {
    require_complete(statement);
    return instance_of(storage).remove(*statement, context) ? 0 : 1;
  });
}

int contains(Storage storage, librdf_statement* statement) {
  return logged(storage, 0, [&] {
    const std::shared_ptr<const Snapshot> snapshot = snapshot_of(storage);
    Triple triple;
    return look_up(*snapshot, statement, triple) && snapshot->has_match(every_context, triple) ? 1 : 0;
  });
}

/// To Redland, a negative size is an unknown one.
int count(Storage storage) {
  return logged(storage, -1, [&] {
    const std::size_t total = instance_of(storage).size();
    return total <= std::numeric_limits<int>::max() ? static_cast<int>(total) : -1;
  });
}

librdf_node* feature(Storage storage, librdf_uri* name) {
  if (name == nullptr || redland::text_of(name) != LIBRDF_MODEL_FEATURE_CONTEXTS) return nullptr;
  return librdf_new_node_from_literal(librdf_storage_get_world(storage), redland::bytes("1"), nullptr, 0);
}

}  // namespace

OwnStorage* own_storage_of(librdf_storage* storage) {
  return storage != nullptr && fields(storage).factory->size == count ? &instance_of(storage) : nullptr;
}

void describe_own_storage(librdf_storage_factory& factory) {
  factory.version = LIBRDF_STORAGE_INTERFACE_VERSION;
  factory.terminate = [](Storage storage) {
    delete static_cast<OwnStorage*>(librdf_storage_get_instance(storage));
  };
  factory.open = [](Storage, librdf_model*) { return 0; };
  factory.close = [](Storage) { return 0; };
  factory.size = count;
  factory.add_statement = [](Storage storage, librdf_statement* added) {
    return add(storage, nullptr, added);
  };
  factory.remove_statement = [](Storage storage, librdf_statement* gone) {
    return remove(storage, nullptr, gone);
  };
  factory.contains_statement = contains;
  factory.serialise = [](Storage storage) { return find(storage, nullptr, nullptr); };
  factory.find_statements = [](Storage storage, librdf_statement* pattern) {
    return find(storage, pattern, nullptr);
  };
  factory.context_add_statement = add;
  factory.context_remove_statement = remove;
  factory.context_serialise = [](Storage storage, librdf_node* context) {
    return find(storage, nullptr, context);
  };
  factory.find_statements_in_context = find;
  factory.get_contexts = list_contexts;
  factory.get_feature = feature;
}

void require_complete(const librdf_statement* statement) {
  if (statement == nullptr || statement->subject == nullptr || statement->predicate == nullptr ||
      statement->object == nullptr)
    throw Failure("the statement is incomplete");
}

}  // namespace rasqal_ext::storage
