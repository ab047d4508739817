#include "plugin/documents/jsonld/context.h"

#include <algorithm>
#include <array>

#include "datatypes/iri.h"
#include "datatypes/lexical.h"

namespace rasqal_ext::documents::jsonld {

bool is_keyword(std::string_view text) {
  static constexpr auto keywords = std::to_array<std::string_view>(
      {"@base",      "@container", "@context",  "@direction", "@graph", "@id",      "@import", "@included",
       "@index",     "@json",      "@language", "@list",      "@nest",  "@none",    "@prefix", "@propagate",
       "@protected", "@reverse",   "@set",      "@type",      "@value", "@version", "@vocab"});
  return text.starts_with('@') && std::ranges::binary_search(keywords, text);
}

bool looks_like_keyword(std::string_view text) {
  return text.size() > 1 && text.front() == '@' && std::ranges::all_of(text.substr(1), is_ascii_letter);
}

Iri expand_iri(const Context& context, std::string_view value, RelativeTo relative_to,
               absl::FunctionRef<void(std::string_view term)> define) {
  if (looks_like_keyword(value)) return is_keyword(value) ? Iri(value) : std::nullopt;
  const bool uses_vocabulary = relative_to != RelativeTo::Base;
  define(value);
  if (const TermDefinition* term = context.find(value)) {
    if (uses_vocabulary || (term->iri && is_keyword(*term->iri))) return term->iri;
  }
  if (const std::size_t colon = value.find(':', 1); colon != std::string_view::npos) {
    const std::string_view suffix = value.substr(colon + 1);
    if (is_blank_identifier(value) || suffix.starts_with("//")) {
      if (is_blank_identifier(value) || is_absolute_iri(value)) return Iri(value);
    } else {
      define(value.substr(0, colon));
      const TermDefinition* prefix = context.find(value.substr(0, colon));
      if (prefix != nullptr && prefix->iri && prefix->is_prefix) return *prefix->iri + std::string(suffix);
      if (is_absolute_iri(value)) return Iri(value);
    }
  }
  if (uses_vocabulary && context.vocabulary) return *context.vocabulary + std::string(value);
  return relative_to != RelativeTo::Vocabulary && context.base ? resolve_iri(*context.base, value)
                                                               : Iri(value);
}

}  // namespace rasqal_ext::documents::jsonld
