#include "ldscript/library/builtins.h"

#include "ldscript/library/table.h"

namespace rasqal_ext::ldscript {

void add_builtins(Registry& registry) {
  add_higher_order_functions(registry);
  add_collection_functions(registry);
  add_general_functions(registry);
  add_graph_functions(registry);
  add_solution_functions(registry);
  add_document_functions(registry);
  add_dom_functions(registry);
  add_text_functions(registry);
}

}  // namespace rasqal_ext::ldscript
