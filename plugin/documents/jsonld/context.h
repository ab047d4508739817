#pragma once

#include <absl/container/flat_hash_map.h>
#include <absl/functional/function_ref.h>

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "plugin/documents/jsonld/json.h"

/// The names are those of "JSON-LD 1.1 Processing Algorithms and API".
namespace rasqal_ext::documents::jsonld {

/// Empty for null.
using Iri = std::optional<std::string>;

struct Containers {
  bool graph = false, id = false, index = false, language = false, list = false, set = false, type = false;

  bool operator==(const Containers&) const = default;
};

struct TermDefinition {
  Iri iri;
  bool is_prefix = false;
  bool is_reverse = false;
  bool is_protected = false;
  Containers containers;
  std::string type;
  std::optional<std::string> index;
  /// Each is absent, null or a string.
  std::optional<Json> language, direction, nest;
  /// The scoped context, in a document that outlives the definition, and that document's IRI.
  const Json* context = nullptr;
  std::string base_url;
};

struct Context;
using SharedContext = std::shared_ptr<const Context>;

struct Context {
  /// Null for an undefined term.
  const TermDefinition* find(std::string_view term) const {
    const auto found = terms.find(absl::string_view(term.data(), term.size()));
    return found != terms.end() ? found->second.get() : nullptr;
  }

  absl::flat_hash_map<std::string, std::shared_ptr<const TermDefinition>> terms;
  Iri base;
  std::string original_base;
  Iri vocabulary;
  std::optional<std::string> language;
  /// What holds again in the next node, when this context does not propagate.
  SharedContext previous;
};

bool is_keyword(std::string_view text);
/// `@` and letters, which later versions may give a meaning.
bool looks_like_keyword(std::string_view text);
inline bool is_blank_identifier(std::string_view text) { return text.starts_with("_:"); }
inline bool is_direction(const Json& value) { return value == "ltr" || value == "rtl"; }

enum class RelativeTo { Base, Vocabulary, VocabularyOrBase };

/// While a context is processed, `define` first makes the definition of each term that is needed.
Iri expand_iri(
    const Context& context, std::string_view value, RelativeTo relative_to,
    absl::FunctionRef<void(std::string_view term)> define = [](std::string_view) {});

}  // namespace rasqal_ext::documents::jsonld
