#pragma once

#include <redland.h>

#include <memory>

#include "plugin/redland/terms.h"
#include "plugin/storage/own/listing.h"

/// What the plugin's own Redland storages have in common.
namespace rasqal_ext::storage {

/// The instance of one librdf_storage. Its statements are complete; a null context stands for none.
class OwnStorage {
 public:
  virtual ~OwnStorage() = default;

  /// What queries and the calls that read see.
  virtual std::shared_ptr<Store> store() = 0;
  virtual ListingMethod listing_method() const { return ListingMethod::GraphByGraph; }
  /// A triple counts once for each context.
  virtual std::size_t size() { return count_statements(*store()->snapshot()); }
  virtual void add(const librdf_statement& statement, const librdf_node* context) = 0;
  /// False when the store lacks it.
  virtual bool remove(const librdf_statement& statement, const librdf_node* context) = 0;
};

/// Null when the storage is of another kind.
OwnStorage* own_storage_of(librdf_storage* storage);
/// Fills in the methods that OwnStorage is enough for. `init` must give the storage a new one.
void describe_own_storage(librdf_storage_factory& factory);
void require_complete(const librdf_statement* statement);

/// In a Dictionary or a TermTable.
template <class Terms>
Quad quad_of(Terms& terms, const librdf_statement& statement, const librdf_node* context) {
  return {{redland::intern(terms, statement.subject), redland::intern(terms, statement.predicate),
           redland::intern(terms, statement.object)},
          redland::intern(terms, context)};
}

}  // namespace rasqal_ext::storage
