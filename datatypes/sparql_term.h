#pragma once

#include <optional>
#include <string>

#include "datatypes/value.h"

namespace rasqal_ext {

/// The term as it may stand in a query for another SPARQL engine, whatever its text. Empty for what no
/// query can name: an unbound value, a blank node, a container, and an IRI that is relative or has
/// characters that IRIs forbid.
std::optional<std::string> to_sparql(const Value& term);

/// The other way to write a plain string, which a server of RDF 1.0 takes for another term. Empty for other
/// terms.
std::optional<std::string> as_typed_string(const Value& term);

}  // namespace rasqal_ext
