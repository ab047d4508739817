#pragma once

#include <span>
#include <string_view>

#include "datatypes/value.h"

namespace rasqal_ext {

/// A built-in datatype with a lexical space.
struct Datatype {
  std::string_view iri;
  Kind kind;
  /// Of a derived datatype: whether it has this value of its kind.
  bool (*admits)(const Value&) = nullptr;

  std::string_view name() const { return iri.substr(iri.find('#') + 1); }
  /// Whether the value, whatever its own datatype, lies in this value space: 3.0 is a byte.
  bool has_value(const Value& value) const;
};

/// The first one is not derived. rdf:PlainLiteral and rdf:text have the kind LangString.
std::span<const Datatype> builtin_datatypes();
/// Null when the datatype is not built in.
const Datatype* find_datatype(std::string_view iri);
/// The widest datatype of a kind from Boolean to XmlLiteral.
const Datatype& datatype_of(Kind kind);

/// Whether a literal's lexical form does not fit its datatype, which is built in or the host's.
bool is_ill_typed(const Value& literal);

/// Whether the value lies in the value space of some built-in datatype.
inline bool has_builtin_datatype(const Value& value) {
  return value.is_literal() && value.kind() < Kind::Opaque;
}

}  // namespace rasqal_ext
