#pragma once

#include <absl/container/flat_hash_map.h>

#include <span>
#include <string_view>
#include <vector>

#include "datatypes/graph/graph.h"
#include "datatypes/graph/term_table.h"

namespace rasqal_ext::storage {

/// The stored literal of these parts as `Value::as_written`, if that is not how its `term` is written anyway.
/// Otherwise unbound.
Value unusual_spelling(const Value& term, std::string_view lexical, std::string_view language,
                       std::string_view datatype_iri);

/// How a store spells the objects that one request has read. Stores tell apart what RDF 1.1 does not, such as
/// "a" and "a"^^xsd:string, or `@en-gb` and `@en-GB`, so an application needs its own spelling back.
class StoredSpellings {
 public:
  struct Place {
    Value subject, predicate;
  };

  explicit StoredSpellings(const TermTable& terms) : terms_(terms) {}

  /// `spelling` is its object's `unusual_spelling`.
  void note(const Triple& statement, Value spelling);

  bool are_all_usual() const { return unusual_.empty(); }
  std::span<const Value> unusual(TermId object) const;
  /// The spelling in the first of these statements that has an unusual one. Else an unusual one if the
  /// literal was read in no other, and else the object itself.
  Value spelled(const Value& object, std::span<const Place> places) const;

 private:
  TermId find(const Value& term) const;

  const TermTable& terms_;
  absl::flat_hash_map<TermId, std::vector<Value>> unusual_;
  /// Which of its object's unusual spellings a statement has.
  absl::flat_hash_map<Triple, std::uint32_t> choices_;
  std::vector<bool> was_read_as_usual_;
};

}  // namespace rasqal_ext::storage
