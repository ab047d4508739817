#include "plugin/storage/sql/sql_access.h"

#include <limits>

#include "datatypes/sorting.h"

namespace rasqal_ext::storage::sql {

std::vector<TermId> SqlAccess::contexts_of(const Triple& triple) {
  std::vector<Quad> quads;
  scan(every_context, widened(triple))->read(quads, std::numeric_limits<std::size_t>::max());
  std::vector<TermId> holders;
  for (const Quad& quad : quads) {
    if (quad.triple == triple) holders.push_back(quad.context);
  }
  sort_without_repeats(holders);
  return holders;
}

}  // namespace rasqal_ext::storage::sql
