#pragma once

#include <absl/functional/function_ref.h>

#include "plugin/documents/jsonld/context_processor.h"

namespace rasqal_ext::documents::jsonld {

/// The Expansion algorithm, which gives the node objects at the top one by one. Since only RDF is made of
/// them, contexts and maps add no `@direction` or `@index`, and the value of a JSON literal is its canonical
/// text.
void expand(const Json& document, ContextProcessor& contexts, absl::FunctionRef<void(const Json& node)> sink);

}  // namespace rasqal_ext::documents::jsonld
