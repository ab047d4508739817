#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "datatypes/graph/quad_set.h"
#include "datatypes/limits/budget.h"
#include "datatypes/limits/rights.h"
#include "plugin/engine/tuning.h"

namespace rasqal_ext::host {

enum class DefaultGraph {
  Usual,  ///< the union in a model or a store, and the unnamed graph in files
  Union,
  Unnamed,
};

inline constexpr const char* only_named_graphs_notice =
    "the default graph is empty, since the files hold only named graphs; use GRAPH, or --default-graph union";

/// What `roqet-ext` does to the store in place of a query, in this order.
struct StoreTasks {
  bool loads = false;
  bool checks = false;
  std::string backup_folder;

  bool any() const { return loads || checks || !backup_folder.empty(); }
};

/// How one world runs its queries. The C API changes what the environment began.
struct Settings {
  Limits limits;
  bool sandbox = false;
  /// Whether a text that the plugin refuses never goes to stock Rasqal.
  bool strict = false;
  bool explain = false;
  bool time = false;
  engine::Tuning tuning = engine::Tuning::Usual;
  bool trace_errors = false;
  bool lenient = false;
  DefaultGraph default_graph = DefaultGraph::Usual;
  /// IRIs, and the files or folders that stand in for them.
  std::vector<std::pair<std::string, std::string>> contexts;
  std::vector<std::string> libraries;
  std::string store;
  StoreTasks tasks;
  /// What is wrong with the environment. No query runs while this is set.
  std::string mistake;

  /// From the RASQAL_EXT_* variables, which change these limits.
  static Settings from_environment(const Limits& limits = {});
  /// `no_network` is a request's feature noNet.
  Rights rights(bool no_network) const;
  /// The context whose statements are the default graph.
  TermId default_context(bool of_files) const;
  /// Throws for a name that no limit has.
  void set_limit(std::string_view name, std::uint64_t amount);
  /// A setting that stock Rasqal's engine would ignore; null if there is none.
  const char* beyond_stock() const;
};

/// RASQAL_EXT_DISABLE.
bool is_disabled();
/// RASQAL_EXT_FAIL_ON_VIOLATION, which only roqet heeds.
bool fails_on_violation();

/// Some of roqet's own faults are put right, and only there.
bool host_is_roqet();

}  // namespace rasqal_ext::host
