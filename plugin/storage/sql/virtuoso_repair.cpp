#include "plugin/storage/sql/virtuoso_repair.h"

#include <atomic>
#include <cstring>
#include <utility>

#include "plugin/redland/handles.h"
#include "plugin/redland/store_layouts.h"

namespace rasqal_ext::storage::sql {
namespace {

using Removal = int(librdf_storage*, librdf_node*, librdf_statement*);
std::atomic<Removal*> redlands_removal;

/// Redland frees the graph's name, which it does not own. So it is given a copy, as the model's name.
int remove_statement(librdf_storage* storage, librdf_node* context, librdf_statement* statement) {
  char*& name = redland::instance_of<redland::VirtuosoStore>(storage).model_name;
  if (context != nullptr && context->type != RAPTOR_TERM_TYPE_URI) return 1;
  char* copy = strdup(context != nullptr ? redland::chars(raptor_uri_as_string(context->value.uri)) : name);
  if (copy == nullptr) return 1;
  char* const models = std::exchange(name, copy);
  const int status = redlands_removal.load()(storage, nullptr, statement);
  name = models;
  return status;
}

}  // namespace

void repair_virtuoso(librdf_storage_factory& methods) {
  redlands_removal = std::exchange(methods.context_remove_statement, remove_statement);
  methods.remove_statement = [](librdf_storage* storage, librdf_statement* statement) {
    return remove_statement(storage, nullptr, statement);
  };
}

}  // namespace rasqal_ext::storage::sql
