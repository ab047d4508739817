#pragma once

#include <string>

#include "datatypes/value.h"
#include "plugin/documents/prefix_table.h"

namespace rasqal_ext::documents {

/// The term as Turtle, with a prefixed name for its IRI or its datatype where there is one.
inline std::string short_term(const Value& term, PrefixTable& prefixes) {
  const bool is_iri = term.is(Kind::Iri);
  if (std::optional<std::string> name = is_iri ? prefixes.shorten(term.text()) : std::nullopt) return *name;
  std::string text = to_turtle(term);
  if (term.is_resource() || !text.ends_with('>')) return text;
  if (const std::optional<std::string> name = prefixes.shorten(term.datatype_iri()))
    text.replace(text.rfind("^^<") + 2, std::string::npos, *name);
  return text;
}

}  // namespace rasqal_ext::documents
