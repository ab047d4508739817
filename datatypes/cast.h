#pragma once

#include "datatypes/datatype.h"
#include "datatypes/value.h"

namespace rasqal_ext {

/// XPath's cast. The result is canonical, and has the target datatype. As in SPARQL, an IRI can be
/// cast to a string.
Value cast(const Value& value, const Datatype& target);
inline Value cast(const Value& value, Kind target) { return cast(value, datatype_of(target)); }

}  // namespace rasqal_ext
