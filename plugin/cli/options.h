#pragma once

#include <stdexcept>
#include <string>
#include <vector>

namespace rasqal_ext::cli {

struct UsageError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// What is left of the command line once roqet-ext's own flags have become variables.
struct Command {
  enum class Action { Query, Shell, Serve, Help, Version, ListFunctions };

  Action action = Action::Query;
  /// For roqet, the prompt or the server.
  std::vector<std::string> arguments;
};

/// Sets the RASQAL_EXT_* variables. Throws for a flag that lacks its value, or is of another mode.
Command take_own_flags(const std::vector<std::string>& arguments);

}  // namespace rasqal_ext::cli
