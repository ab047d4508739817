#pragma once

#include "plugin/algebra/reader.h"

namespace rasqal_ext::algebra {

/// Whether each solution has the variable as a subject, a predicate or the end of a path. An object does not
/// count: a store of Redland's cannot find an IRI that it holds as a rif:iri literal.
bool looks_up(const Pattern& pattern, Slot slot);

}  // namespace rasqal_ext::algebra
