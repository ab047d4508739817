#pragma once

#include <absl/functional/function_ref.h>

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "datatypes/iri.h"

namespace rasqal_ext::documents {

/// Shortens IRIs, and remembers which prefixes that took.
class PrefixTable {
 public:
  /// With those of RDF, RDFS, XSD and OWL after the given ones, less those that the syntax does not `allow`.
  PrefixTable(Prefixes given, absl::FunctionRef<bool(std::string_view name, std::string_view iri)> allows);

  /// Only to a name that needs no escape.
  std::optional<std::string> shorten(std::string_view iri);
  /// By name.
  Prefixes used() const;

 private:
  struct Entry {
    std::string name;
    std::string iri;
    bool is_used = false;
  };

  /// The longest namespace first.
  std::vector<Entry> entries_;
};

}  // namespace rasqal_ext::documents
