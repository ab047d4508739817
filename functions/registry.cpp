#include "functions/registry.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <vector>

#include "datatypes/lexical.h"
#include "datatypes/vocabulary.h"
#include "functions/tables.h"

namespace rasqal_ext {
namespace {

/// A namespace stands before any that its IRI starts with.
constexpr std::array namespaces{ns::func, ns::pred, ns::rq,   ns::fn, ns::math, ns::xsd, ns::rdf,
                                ns::rif,  ns::us,   ns::dom,  ns::xt, ns::dt,   ns::st,  ns::ext,
                                ns::rdfs, ns::owl,  ns::foaf, ns::sh, ns::kg};

constexpr std::size_t expected_functions = 1024;

std::string_view local_name(std::string_view iri) { return iri.substr(iri.find_last_of("#/:") + 1); }
std::string_view namespace_part(std::string_view iri) {
  return iri.substr(0, iri.size() - local_name(iri).size());
}

/// Levenshtein's distance, blind to case.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t replaced = diagonal + (to_ascii_lower(letter) == to_ascii_lower(b[j - 1]) ? 0 : 1);
      diagonal = std::exchange(row[j], std::min({replaced, row[j] + 1, row[j - 1] + 1}));
    }
  }
  return row.back();
}

}  // namespace

Registry::Registry() {
  by_iri_.reserve(expected_functions);
  for (const auto add_table :
       {add_sparql_terms, add_sparql_strings, add_operators, add_guards_and_casts, add_numbers, add_strings,
        add_dates, add_comparisons, add_lists, add_numbered_variants}) {
    add_table(*this);
  }
}

void Registry::add(Function function) {
  const Function& added = functions_.emplace_back(std::move(function));
  by_iri_[added.iri] = &added;
}

const Function* Registry::find(std::string_view iri) const {
  const auto found = by_iri_.find(iri);
  return found == by_iri_.end() ? nullptr : found->second;
}

std::optional<std::string> Registry::nearest(std::string_view iri,
                                             std::span<const std::string> others) const {
  const std::string_view name = local_name(iri);
  const std::size_t most_edits = name.size() < 4 ? 1 : std::max<std::size_t>(2, name.size() / 3);
  // The wrong namespace costs half an edit.
  std::size_t least_cost = 2 * (most_edits + 1);
  std::optional<std::string> best;
  const auto consider = [&](const std::string& candidate) {
    const std::string_view other = local_name(candidate);
    if (candidate == iri || name.size() > other.size() + most_edits) return;
    const std::size_t cost =
        2 * edit_distance(name, other) + (namespace_part(candidate) == namespace_part(iri) ? 0 : 1);
    if (cost < least_cost) {
      least_cost = cost;
      best = candidate;
    }
  };
  std::ranges::for_each(others, consider);
  for (const Function& function : functions_) consider(function.iri);
  return best;
}

std::string short_name(std::string_view iri) {
  for (const Namespace& space : namespaces) {
    if (iri.starts_with(space.iri))
      return std::string(space.prefix).append(":").append(iri.substr(space.iri.size()));
  }
  return std::string("<").append(iri).append(">");
}

std::string expand_name(std::string_view prefixed) {
  const std::size_t colon = prefixed.find(':');
  const Namespace& space = *std::ranges::find(namespaces, prefixed.substr(0, colon), &Namespace::prefix);
  std::string iri;
  iri.reserve(space.iri.size() + prefixed.size());
  iri.append(space.iri).append(prefixed.substr(colon + 1));
  return iri;
}

void add_rows(Registry& registry, std::span<const Row> rows) {
  for (const Row& row : rows) {
    for (Cursor names(row.names); !names.at_end(); names.skip(' ')) {
      const std::string_view name = names.take_while([](char c) { return c != ' '; });
      std::string example;
      example.reserve(name.size() + row.arguments.size() + 2);
      example.append(name).append("(").append(row.arguments).append(")");
      registry.add({expand_name(name), row.implementation.arity, row.implementation.body,
                    std::string(row.description), std::move(example), std::string(row.result), row.pure,
                    row.implementation.find_flaw});
    }
  }
}

}  // namespace rasqal_ext
