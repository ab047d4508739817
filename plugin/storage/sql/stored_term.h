#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "datatypes/value.h"

namespace rasqal_ext::storage::sql {

struct ReadTerm {
  Value term;
  Value spelling;  ///< its `unusual_spelling`
};

/// A term as a table spells it.
struct StoredTerm {
  enum Type { Iri, Blank, Literal };
  static constexpr std::array types{Iri, Blank, Literal};

  Type type = Iri;
  std::string text, language, datatype;
  /// Its row's key, where that is not the one that the rest gives; otherwise zero.
  std::uint64_t odd_key = 0;

  static Type type_of(const Value& term) {
    return term.is_literal() ? Literal : term.is(Kind::Iri) ? Iri : Blank;
  }
  /// The spelling that is written.
  static StoredTerm of(const Value& term);
  static std::set<StoredTerm> of(const std::vector<Value>& terms);
  ReadTerm read() const;

  friend auto operator<=>(const StoredTerm&, const StoredTerm&) = default;
};

/// The stores tell apart what RDF 1.1 does not: "a" and "a"^^xsd:string, `@en` and `@EN`.
class Spellings {
 public:
  /// The usual ones, and any other that was read.
  std::set<StoredTerm> of(const Value& term) const;
  ReadTerm read(const StoredTerm& stored);

 private:
  std::map<StoredTerm, std::set<StoredTerm>> unusual_;
};

}  // namespace rasqal_ext::storage::sql
