#pragma once

#include <absl/functional/function_ref.h>

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "plugin/algebra/logical_plan.h"

/// Patterns written back as standard SPARQL.
namespace rasqal_ext::algebra {

/// A SELECT in pieces, so that a dataset and VALUES can be put in.
struct SelectText {
  std::string prologue;
  std::string head;  ///< SELECT and its columns
  std::string dataset;
  std::string where;      ///< with its braces
  std::string modifiers;  ///< from GROUP BY on
  std::optional<std::uint64_t> limit;
  /// The columns, and their names without the `?`.
  std::vector<Slot> slots;
  std::vector<std::string> names;
};

struct WrittenPattern {
  SelectText text;
  bool is_repeatable = true;
  bool reads_default_graph = false;
  bool reads_named_graphs = false;
};

/// What only a run knows.
struct RunValues {
  /// By slot: the term that stands for the variable, or an unbound value.
  std::span<const Value> substituted;
  /// Those of them that MINUS takes for variables.
  SlotSet pre_bound;
  /// The one row of a `Parameters`, or the one column of a listable table function.
  absl::FunctionRef<std::vector<Value>(const Pattern&)> terms_of;
  std::string_view base_iri;
};

/// More rows than this travel in batches, and not as a part of a pattern.
inline constexpr std::size_t most_rows_in_values = 1000;

bool is_standard(const Call& value);
/// Of a standard call.
bool has_exists(const Call& value);

/// The pattern's solutions, with the variables that it may bind. `names` are theirs by slot. Empty if the
/// pattern needs the plugin's own functions, datatypes or operators, or a term that no query can name.
std::optional<WrittenPattern> write_select(const Pattern& pattern, const std::vector<std::string>& names,
                                           const RunValues& run);

}  // namespace rasqal_ext::algebra
