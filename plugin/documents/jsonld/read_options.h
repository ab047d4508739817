#pragma once

#include <functional>
#include <string>

namespace rasqal_ext::documents::jsonld {

struct RemoteContext {
  /// Where it was found in the end.
  std::string iri;
  std::string text;
};

/// Throws if the context cannot or may not be had.
using FetchContext = std::function<const RemoteContext&(const std::string& iri)>;

struct ReadOptions {
  std::string base_iri;
  /// Only a document that is a file itself may name files.
  bool is_local = false;
  FetchContext fetch;
  /// The IRI of a context that the server has linked to the document, if any.
  std::string linked_context;
  /// If not, only a keyword shows that it is JSON-LD. If so, an IRI as a key does too.
  bool is_named_json_ld = true;
  /// Hears of each IRI or language tag for which the Recommendation drops statements.
  std::function<void(const std::string& term)> dropped;
};

}  // namespace rasqal_ext::documents::jsonld
