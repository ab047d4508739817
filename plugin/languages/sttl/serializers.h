#pragma once

#include <array>
#include <string_view>

#include "plugin/engine/execution.h"

/// The built-in transformations that are writers of RDF, and have no templates.
namespace rasqal_ext::languages::sttl {

struct Serializer {
  std::string_view name;  ///< in `st:`
  std::string_view syntax;
};

inline constexpr std::array serializers{Serializer{"turtle", "turtle"}, Serializer{"trig", "trig"},
                                        Serializer{"rdfxml", "rdfxml-abbrev"}, Serializer{"json", "json"},
                                        Serializer{"jsonld", "jsonld"}};

/// Null if the IRI names none.
const Serializer* find_serializer(std::string_view iri);

/// A document of the current graph; or, if `node` is bound, of its triples and those of the blank nodes that
/// they lead to. An error value if the syntax cannot hold them.
Value write_document(engine::Execution& execution, const Serializer& serializer, const Value& node);
/// The same, but one node's Turtle is a part of a larger text, whose prefixes st:prolog declares.
Value write_part(engine::Execution& execution, const Serializer& serializer, const Value& node);

}  // namespace rasqal_ext::languages::sttl
