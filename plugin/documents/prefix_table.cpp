#include "plugin/documents/prefix_table.h"

#include <algorithm>
#include <utility>

#include "datatypes/lexical.h"
#include "datatypes/string_types.h"
#include "datatypes/utf8.h"
#include "datatypes/vocabulary.h"

namespace rasqal_ext::documents {
namespace {

/// Turtle's names are those of XML, but for their first and last characters.
bool is_prefix_name(std::string_view name) {
  return name.empty() || (is_colonless_name(name) && !name.starts_with('_') && !name.ends_with('.'));
}

bool is_local_name(std::string_view name) {
  if (std::ranges::all_of(name, [](char c) { return is_ascii_alphanumeric(c) || c == '_'; })) return true;
  return !name.ends_with('.') &&
         is_colonless_name(is_ascii_digit(name.front()) ? "_" + std::string(name) : name);
}

}  // namespace

PrefixTable::PrefixTable(Prefixes given, absl::FunctionRef<bool(std::string_view, std::string_view)> allows) {
  for (const Namespace& usual : {ns::rdf, ns::rdfs, ns::xsd, ns::owl})
    given.emplace_back(usual.prefix, usual.iri);
  for (auto& [name, iri] : given) {
    const bool is_free = std::ranges::count(entries_, name, &Entry::name) == 0;
    const bool is_sound =
        is_prefix_name(name) && is_well_formed_iri(iri) && first_invalid_utf8(iri) == std::string::npos;
    if (is_free && is_sound && allows(name, iri)) entries_.push_back({std::move(name), std::move(iri)});
  }
  std::ranges::stable_sort(entries_, std::greater<>(), [](const Entry& entry) { return entry.iri.size(); });
}

std::optional<std::string> PrefixTable::shorten(std::string_view iri) {
  for (Entry& entry : entries_) {
    if (!iri.starts_with(entry.iri) || !is_local_name(iri.substr(entry.iri.size()))) continue;
    entry.is_used = true;
    return (entry.name + ":").append(iri.substr(entry.iri.size()));
  }
  return std::nullopt;
}

Prefixes PrefixTable::used() const {
  Prefixes prefixes;
  for (const Entry& entry : entries_) {
    if (entry.is_used) prefixes.emplace_back(entry.name, entry.iri);
  }
  std::ranges::sort(prefixes);
  return prefixes;
}

}  // namespace rasqal_ext::documents
