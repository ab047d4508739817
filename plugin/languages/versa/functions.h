#pragma once

#include <span>
#include <string_view>

#include "plugin/languages/versa/flags.h"
#include "plugin/languages/versa/run.h"

/// Versa's own functions. `and`, `or`, `all` and `type` are the compiler's.
namespace rasqal_ext::languages::versa {

/// One call, with its arguments evaluated.
struct Call {
  const Item& operator[](std::size_t index) const { return arguments[index]; }
  Run& run() const { return *running; }
  std::size_t size() const { return arguments.size(); }

  /// Fails if the argument is there but is not one of the flag's resources.
  bool is_set(std::size_t index, const Flag& flag) const;
  /// An optional count or position, truncated, with NaN as 0.
  double whole_number(std::size_t index, double absent) const;
  /// The start and the size of what arguments 1 and 2 cut from something of this length.
  std::pair<std::size_t, std::size_t> range_within(std::size_t length) const;

  Run* running;  ///< null in a plain expression
  const Site& site;
  std::span<const Item> arguments;
  bool starts_with_context;
};

struct Builtin {
  std::string_view name;
  Arity arity;
  Item (*body)(const Call&);
  /// A call with fewer arguments than this gets the context before them.
  std::size_t context_below = 0;
};

std::span<const Builtin> scalar_functions();
std::span<const Builtin> list_functions();
std::span<const Builtin> graph_functions();

/// Null for an unknown name.
const Builtin* find_builtin(std::string_view name);
/// Whether a call with so many arguments needs no Run, and cannot fail.
bool is_plain(const Builtin& builtin, std::size_t count);

}  // namespace rasqal_ext::languages::versa
