#pragma once

#include <span>
#include <string_view>

#include "functions/typed.h"

namespace rasqal_ext {

class Registry;

/// One line of a table of built-ins.
struct Row {
  std::string_view names;  ///< prefixed names with spaces between them, all for the same function
  Implementation implementation;
  std::string_view description;
  std::string_view arguments;  ///< of the example
  std::string_view result;     ///< empty when it varies
  bool pure = true;
};

inline constexpr bool impure = false;

void add_rows(Registry& registry, std::span<const Row> rows);
/// The IRI of a name such as `func:concat`, whose prefix is in vocabulary.h.
std::string expand_name(std::string_view prefixed);

void add_sparql_terms(Registry& registry);
void add_sparql_strings(Registry& registry);
void add_operators(Registry& registry);
void add_guards_and_casts(Registry& registry);
void add_numbers(Registry& registry);
void add_strings(Registry& registry);
void add_dates(Registry& registry);
void add_comparisons(Registry& registry);
void add_lists(Registry& registry);
/// Needs the functions that it numbers to be there.
void add_numbered_variants(Registry& registry);

}  // namespace rasqal_ext
