#pragma once

#include <redland.h>

/// What an open `hashes` storage of Redland's has no call for.
namespace rasqal_ext::storage::hashes {

/// Redland's own call first scans the whole store, if that has contexts.
bool add_new_statement(librdf_storage* storage, librdf_statement* statement);

/// Waits until the indexes are on the disk. Redland's own call hides their errors.
void flush(librdf_storage* storage);

}  // namespace rasqal_ext::storage::hashes
