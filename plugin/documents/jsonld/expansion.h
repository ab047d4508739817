#pragma once

#include "plugin/documents/jsonld/context_processor.h"

namespace rasqal_ext::documents::jsonld {

/// The Expansion algorithm; the result is an array of node objects. Since only RDF is made of it, contexts
/// and maps add no `@direction` or `@index`, and the value of a JSON literal is its canonical text.
Json expand(const Json& document, ContextProcessor& contexts);

}  // namespace rasqal_ext::documents::jsonld
