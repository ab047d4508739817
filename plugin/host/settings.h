#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "datatypes/limits/budget.h"

namespace rasqal_ext::host {

/// How one world runs its queries. The C API changes what the environment began.
struct Settings {
  Limits limits;
  bool sandbox = false;
  /// Whether a text that the plugin refuses never goes to stock Rasqal.
  bool strict = false;
  bool explain = false;
  bool time = false;
  bool trace_errors = false;
  /// Whether a model's default graph is only its statements without a context.
  bool default_graph_is_unnamed = false;
  std::vector<std::string> libraries;
  std::string store;
  /// What is wrong with the environment. No query runs while this is set.
  std::string mistake;

  /// From the RASQAL_EXT_* variables.
  static Settings from_environment();
  /// Throws for a name that no limit has.
  void set_limit(std::string_view name, std::uint64_t amount);
  /// A setting that stock Rasqal's engine would ignore; null if there is none.
  const char* beyond_stock() const;
};

/// RASQAL_EXT_DISABLE.
bool is_disabled();

/// Some of roqet's own faults are put right, and only there.
bool host_is_roqet();

}  // namespace rasqal_ext::host
